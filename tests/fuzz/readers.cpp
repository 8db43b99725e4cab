// The readers that we wrote ourselves, for libFuzzer. scripts/checks/fuzz builds and runs it. POYNTING_FUZZ
// names the reader. A reader may refuse its input with an Error, and must do nothing worse.
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "catalog/bias_table.hpp"
#include "fits/reader.hpp"
#include "fits/reproject.hpp"
#include "fits/rice.hpp"
#include "fits/tidy_wcs.hpp"
#include "fits/units.hpp"
#include "record/lines.hpp"
#include "record/search.hpp"
#include "settings/settings.hpp"
#include "store/folder.hpp"
#include "store/index.hpp"
#include "store/receipt.hpp"
#include "store/regions.hpp"

namespace poynting {
namespace {

const std::string& scratch() {
  static const std::string kFolder = "scratch." + std::to_string(::getpid());
  return kFolder;
}

std::string saved(const std::string& name, const std::string& bytes) {
  const std::filesystem::path path = scratch() + "/" + name;
  std::filesystem::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

template <class Work>
void may_refuse(Work work) {
  try {
    work();
  } catch (const Error&) {
    return;
  }
}

void fuzz_times(const std::string& text) {
  for (const TimeScale scale : {TimeScale::Utc, TimeScale::Tai}) {
    const auto time = parse_time(text, scale);
    if (time && parse_time(jsoc_time(*time)) != time) std::abort();
    if (time) iso_time(*time);
  }
}

/// Rice tiles, and the headers that describe them.
void fuzz_image(const std::string& bytes) {
  may_refuse([&] {
    const std::string path = saved("image.fits", bytes);
    const ImageHdu hdu = find_image(path);
    if (hdu.shape.size() > 100000) return;
    const FitsImage image(path);
    unpack_rice(
        hdu,
        std::string_view(bytes).substr(std::min<std::size_t>(hdu.data_start, bytes.size()), hdu.data_bytes),
        {0, 0, hdu.shape});
  });
}

/// One card a line.
void fuzz_coordinates(const std::string& text) {
  std::string cards;
  for (const std::string& line : split(text, '\n'))
    cards += fmt::format("{:80}", fits_text(line)).substr(0, kCardBytes);
  may_refuse([&] {
    const TidyWcs map(Header::parse(cards), {12, 24});
    unit_size(map.header.text("BUNIT").value_or(""), Dimension::Field);
    if (projection_of(map.header, map.shape) != Projection::Curved) grid_axes(map.header, map.shape);
  });
}

void fuzz_lists(const std::string& text) {
  const std::string path = saved("list.csv", text);
  may_refuse([&] { read_seeds(path); });
  may_refuse([&] { read_bias_table(path); });
  may_refuse([&] {
    Settings settings;
    apply_settings(settings, text, path);
  });
  // Without these characters, the entries name nothing outside the scratch folder.
  if (text.find_first_of("/~.\\%") == std::string::npos) may_refuse([&] { search({"@" + path}, ""); });
}

void fuzz_state(const std::string& text) {
  const OutputFolder folder(scratch());
  for (const char* name : {"index.json", "regions.json", "receipts/record.json"})
    saved(std::string(".poynting/") + name, text);
  may_refuse([&] { Index().load(folder); });
  may_refuse([&] { RegionNumbers(folder).claim(Family::Observed, 1, 2); });
  may_refuse([&] {
    if (const auto receipt = read_receipt(folder, "record")) format_receipt(*receipt);
  });
}

void fuzz_archive(const std::string& bytes) {
  for (const FoundFile& file : search({saved("a.tar", bytes), saved("a.zip", bytes)}, "").files)
    may_refuse([&] { find_image(file); });
}

}  // namespace
}  // namespace poynting

extern "C" int LLVMFuzzerTestOneInput(const char* data,
                                      std::size_t size) {  // NOLINT(readability-identifier-naming)
  using namespace poynting;
  static const std::map<std::string, void (*)(const std::string&)> kReaders{
      {"times", fuzz_times}, {"rice", fuzz_image},  {"coordinates", fuzz_coordinates},
      {"lists", fuzz_lists}, {"state", fuzz_state}, {"archives", fuzz_archive}};
  static const char* const kChosen = std::getenv("POYNTING_FUZZ");
  kReaders.at(kChosen != nullptr ? kChosen : "times")({data, size});
  return 0;
}
