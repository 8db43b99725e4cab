// Shows what CFITSIO alone does with the jobs that lib/fits keeps by hand. Usage: poynting_cfitsio
// FOLDER

#include <fitsio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include <chrono>
#include <fstream>
#include <iterator>

#include "base/error.hpp"
#include "base/noise.hpp"
#include "fits/packed.hpp"
#include "fits/reader.hpp"
#include "fits/writer.hpp"

namespace poynting {
namespace {

std::string write_image(const std::string& path, Shape shape, Compression compression) {
  ImageWriter writer(path, {}, {shape, 0, Storage::Float32, compression});
  writer.write(Image(shape, 1.5));
  writer.finish();
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// Opens the file, and calls `work` on its image.
template <class Work>
void with_cfitsio(const std::string& path, Work work) {
  fitsfile* file = nullptr;
  int status = 0;
  if (fits_open_diskfile(&file, path.c_str(), READONLY, &status) != 0) return;
  if (fits_movabs_hdu(file, 2, nullptr, &status) == 0) work(file, &status);
  fits_close_file(file, &status);
}

/// How a child that does this ends, and its peak memory.
template <class Work>
std::string in_child(Work work) {
  const pid_t child = fork();
  if (child == 0) {
    try {
      work();
    } catch (const FileError&) {
      _exit(1);
    }
    _exit(0);
  }
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  if (WIFSIGNALED(status)) return fmt::format("killed by signal {}", WTERMSIG(status));
  return fmt::format("{}, {} MB", WEXITSTATUS(status) == 0 ? "returns" : "refuses", usage.ru_maxrss / 1000);
}

template <class Work>
double best_milliseconds(Work work) {
  double best = HUGE_VAL;
  for (int k = 0; k < 50; ++k) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(
        best, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

void damaged_tiles(const std::string& path) {
  std::string bytes = write_image(path, {64, 64}, Compression::Lossless);
  bytes.replace(bytes.find("ZTILE2  ="), kCardBytes, format_card({"ZTILE2", 0, ""}));
  std::ofstream(path, std::ios::binary) << bytes;
  fmt::print("A header with ZTILE2 = 0: CFITSIO {}; ours {}\n",
             in_child([&] { with_cfitsio(path, [](fitsfile*, int*) {}); }),
             in_child([&] { return FitsImage(path).shape(); }));
}

void gzipped_header(const std::string& path) {
  const std::string bytes = write_image(path, {64, 64}, Compression::None);
  gzFile packed = gzopen((path + ".gz").c_str(), "wb1");
  gzwrite(packed, bytes.data(), bytes.size());
  const std::string zeros(1000000, '\0');
  for (int k = 0; k < 500; ++k) gzwrite(packed, zeros.data(), zeros.size());
  gzclose(packed);
  fmt::print("The header of a gzipped file of 500 MB: CFITSIO {}; ours {}\n",
             in_child([&] { with_cfitsio(path + ".gz", [](fitsfile*, int*) {}); }),
             in_child([&] { find_image(path + ".gz"); }));
}

void checksums(const std::string& path) {
  write_image(path, {625, 649}, Compression::None);
  const double theirs = best_milliseconds([&] {
    with_cfitsio(path, [](fitsfile* file, int* status) {
      int data = 0;
      int hdu = 0;
      fits_verify_chksum(file, &data, &hdu, status);
    });
  });
  fmt::print("The checksums of a segment: CFITSIO {:.2f} ms; ours {:.2f} ms\n", theirs,
             best_milliseconds([&] { check_integrity(path); }));
}

void plain_pixels(const std::string& path) {
  write_image(path, {625, 649}, Compression::None);
  const FitsImage image(path);
  fmt::print("Unpacking a plain segment: CFITSIO {:.2f} ms; ours {:.2f} ms\n", best_milliseconds([&] {
               image.read_by_cfitsio({0, 0, image.shape()});
             }),
             best_milliseconds([&] { image.read(); }));
}

void rice_tiles(const std::string& path) {
  Array<int> counts({535, 555});
  for (std::size_t k = 0; k < counts.size(); ++k)
    counts.data()[k] = static_cast<int>(3000 * gaussian_noise(1, k));
  write_rice(path, counts, 32, 1, -2000000000);
  const FitsImage image(path);
  fmt::print("Unpacking a noisy segment: CFITSIO {:.2f} ms; ours {:.2f} ms\n", best_milliseconds([&] {
               image.read_by_cfitsio({0, 0, image.shape()});
             }),
             best_milliseconds([&] { image.read(); }));
}

}  // namespace
}  // namespace poynting

int main(int count, char** words) {
  const std::string path = std::string(count > 1 ? words[1] : ".") + "/probe.fits";
  poynting::damaged_tiles(path);
  poynting::gzipped_header(path);
  poynting::checksums(path);
  poynting::plain_pixels(path);
  poynting::rice_tiles(path);
}
