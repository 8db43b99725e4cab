#include "fits/writer.hpp"

#include <fcntl.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <limits>

#include "base/buffer.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "fits/checksum.hpp"
#include "fits/descriptor.hpp"
#include "fits/handle.hpp"
#include "simd/jobs.hpp"

namespace poynting {
namespace {

constexpr int kTileRows = 32;
constexpr const char* kDataComment = "Checksum of the data";
constexpr const char* kHduComment = "Checksum of the HDU";
constexpr const char* kZeros = "0000000000000000";

}  // namespace

/// The calls follow CFITSIO's way: each does nothing once `status` is set.
struct ImageWriter::File {
  File(const std::string& name, ImageLayout shape) : path(name), layout(shape) {
    std::remove(path.c_str());
    errno = 0;
    fitsfile* created = nullptr;
    // CFITSIO would skip leading blanks, and expand a leading tilde.
    fits_create_diskfile(&created, (path.starts_with('/') ? path : "./" + path).c_str(), &status);
    handle.reset(created);
    check();
    beside.emplace(path, O_WRONLY);
  }

  void check() const {
    if (status == 0) return;
    const int error = errno;
    const std::string cause = status_text(status);
    if (error != 0) fail_output(path, error);
    throw OutputError("cannot write {}: {}; choose another folder with -o", path, cause);
  }

  void write_keywords(const Header& header) {
    bool continued = false;
    for (const Header::Card& card : header.cards()) {
      const auto* text = std::get_if<std::string>(&card.value);
      if (text == nullptr) {
        fits_write_record(handle.get(), format_card(card).c_str(), &status);
        continue;
      }
      const std::string value = fits_text(*text);
      fits_write_key_longstr(handle.get(), card.key.c_str(), value.c_str(), fits_text(card.comment).c_str(),
                             &status);
      continued = continued || value.size() + std::count(value.begin(), value.end(), '\'') > 68;
    }
    if (continued)
      fits_write_key_str(handle.get(), "LONGSTRN", "OGIP 1.0", "Long strings go on in CONTINUE cards",
                         &status);
    fits_write_key_str(handle.get(), "DATASUM", "0", kDataComment, &status);
    fits_write_key_str(handle.get(), "CHECKSUM", kZeros, kHduComment, &status);
  }

  /// CFITSIO's own checksum cards hold the time of writing, so equal runs would not give equal bytes.
  void seal(Checksum sum) {
    fits_modify_key_str(handle.get(), "DATASUM", std::to_string(sum.value()).c_str(), kDataComment, &status);
    fits_modify_key_str(handle.get(), "CHECKSUM", kZeros, kHduComment, &status);
    char* text = nullptr;
    int count = 0;
    fits_hdr2str(handle.get(), 0, nullptr, 0, &text, &count, &status);
    check();
    std::string cards = text;
    fits_free_memory(text, &status);
    if (std::ssize(cards) > limits::kHeaderBytes - kBlockBytes)
      throw DataError(
          "its header would pass the limit of 32 MB, so it could not be read again; give fewer areas or "
          "corners");
    cards.resize(whole_blocks(std::ssize(cards)), ' ');
    fits_modify_key_str(handle.get(), "CHECKSUM", sum.add(cards).complement_text().c_str(), kHduComment,
                        &status);
  }

  void ask_for_tiles() {
    std::array<long, 3> tile{layout.shape.cols, std::min(kTileRows, layout.shape.rows), 1};
    fits_set_compression_type(handle.get(), GZIP_2, &status);
    fits_set_tile_dim(handle.get(), layout.layers > 0 ? 3 : 2, tile.data(), &status);
    if (layout.storage != Storage::Byte) fits_set_quantize_level(handle.get(), 0, &status);
    const bool huge = layout.shape.size() * std::max(layout.layers, 1) * bytes_of(layout.storage) >> 30U != 0;
    fits_set_huge_hdu(handle.get(), huge ? 1 : 0, &status);
  }

  /// CFITSIO compresses these. It may swap their bytes in place, and then swaps them back.
  template <class Stored>
  void append_to_tiles(int type, const Stored* values, std::size_t count) {
    const auto lock = enter_cfitsio();
    errno = 0;
    fits_write_img(handle.get(), type, written + 1, static_cast<LONGLONG>(count), const_cast<Stored*>(values),
                   &status);
    check();
    written += static_cast<std::int64_t>(count);
  }

  /// As the file stores them. fits_write_img would cut them into short pieces, with several system calls
  /// each.
  void append_plain(const void* bytes, std::size_t count) {
    const auto lock = enter_cfitsio();
    errno = 0;
    const std::int64_t width = bytes_of(layout.storage);
    fits_write_ext(handle.get(), written * width, static_cast<LONGLONG>(count) * width,
                   const_cast<void*>(bytes), &status);
    check();
    written += static_cast<std::int64_t>(count);
  }

  /// In runs of whole tiles, which stay in the cache between converting, writing and summing.
  template <class Stored>
  void append_scaled(int type, const Image& layer, double factor) {
    const int step = round_up(divide_up(1 << 16, layer.cols()), kTileRows);
    Buffer<Stored> run(Shape{std::min(step, layer.rows()), layer.cols()}.size());
    for (int row = 0; row < layer.rows(); row += step) {
      throw_if_stopped();
      const std::size_t count = Shape{std::min(step, layer.rows() - row), layer.cols()}.size();
      const double* values = layer.row(row);
      Stored* stored = run.data();
      using Flags =
          std::conditional_t<sizeof(Stored) == 4, std::uint32_t, std::uint64_t>;  // As wide, to vectorise.
      Flags overflows = 0;
      for (std::size_t k = 0; k < count; ++k) {
        stored[k] = static_cast<Stored>(values[k] * factor);
        overflows |= std::abs(stored[k]) > std::numeric_limits<Stored>::max() ? ~Flags{} : 0;
      }
      if (overflows != 0)
        throw DataError("a result is too large to store; check the input's values and units");
      if (layout.compression == Compression::Lossless) {
        append_to_tiles(type, stored, count);
        continue;
      }
      char* bytes = reinterpret_cast<char*>(stored);
      data_sum.add_native({bytes, count * sizeof(Stored)});
      simd::execute(simd::SwapJob{bytes, count, sizeof(Stored)});
      append_plain(bytes, count);
    }
  }

  std::string path;
  ImageLayout layout;
  FitsHandle handle;
  std::optional<Descriptor> beside;  ///< To send the file on its way to the disk.
  int status = 0;
  std::int64_t written = 0;  ///< Pixels.
  Checksum data_sum;
};

ImageWriter::ImageWriter(const std::string& path, const Header& keywords, ImageLayout layout) {
  const auto lock = enter_cfitsio();
  file_ = std::make_unique<File>(path, layout);
  File& file = *file_;
  fits_create_img(file.handle.get(), BYTE_IMG, 0, nullptr, &file.status);
  Header primary;
  primary.set("CREATOR", std::string(kCreator));
  file.write_keywords(primary);
  file.seal({});
  if (layout.compression == Compression::Lossless) file.ask_for_tiles();
  std::array<long, 3> axes{layout.shape.cols, layout.shape.rows, layout.layers};
  fits_create_img(file.handle.get(), static_cast<int>(layout.storage), layout.layers > 0 ? 3 : 2, axes.data(),
                  &file.status);
  if (layout.compression == Compression::Lossless) {
    int absent = 0;
    fits_delete_key(file.handle.get(), "EXTNAME", &absent);
  }
  file.write_keywords(keywords);
  file.check();
}

ImageWriter::~ImageWriter() = default;

void ImageWriter::write(const Image& layer, double factor) {
  require_shape(layer.shape(), file_->layout.shape);
  if (file_->layout.storage == Storage::Byte)
    throw std::logic_error("real numbers cannot be stored as bytes");
  if (file_->layout.storage == Storage::Float32) file_->append_scaled<float>(TFLOAT, layer, factor);
  if (file_->layout.storage == Storage::Float64) file_->append_scaled<double>(TDOUBLE, layer, factor);
  if (file_->layout.layers > 0) file_->beside->start_sync();
}

void ImageWriter::write(const Bitmap& layer) {
  require_shape(layer.shape(), file_->layout.shape);
  if (file_->layout.storage != Storage::Byte) throw std::logic_error("masks are stored as bytes");
  if (file_->layout.compression == Compression::Lossless)
    return file_->append_to_tiles(TBYTE, layer.data(), layer.size());
  file_->data_sum.add({reinterpret_cast<const char*>(layer.data()), layer.size()}, file_->written);
  file_->append_plain(layer.data(), layer.size());
}

std::uint32_t ImageWriter::finish() {
  const auto lock = enter_cfitsio();
  File& file = *file_;
  if (file.written != static_cast<std::int64_t>(file.layout.shape.size()) * std::max(file.layout.layers, 1))
    throw std::logic_error("an image has the wrong number of layers");
  errno = 0;
  if (file.layout.compression == Compression::Lossless) {
    // The sum is that of the packed tiles, which only CFITSIO has seen.
    double sum = 0;
    fits_write_chksum(file.handle.get(), &file.status);
    fits_read_key_dbl(file.handle.get(), "DATASUM", &sum, nullptr, &file.status);
    file.data_sum = Checksum(static_cast<std::uint32_t>(sum));
  }
  file.seal(file.data_sum);
  LONGLONG end = 0;
  fits_get_hduaddrll(file.handle.get(), nullptr, nullptr, &end, &file.status);
  fits_close_file(file.handle.release(), &file.status);
  file.check();
  // CFITSIO does not look at the result of its last flush.
  std::error_code ignored;
  if (std::filesystem::file_size(file.path, ignored) != static_cast<std::uintmax_t>(end))
    fail_output(file.path, errno != 0 ? errno : ENOSPC);
  file.beside->start_sync();
  file.beside->close();
  return file.data_sum.value();
}

}  // namespace poynting
