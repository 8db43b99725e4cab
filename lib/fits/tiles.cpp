#include "fits/tiles.hpp"

#include <fitsio.h>

#include <mutex>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

constexpr int kMostAxes = 6;

std::string empty_primary() {
  Header header;
  header.set("SIMPLE", true);
  header.set("BITPIX", 8);
  header.set("NAXIS", 0);
  return header.format();
}

struct CloseFits {
  void operator()(fitsfile* file) const {
    int status = 0;
    fits_close_file(file, &status);
  }
};

/// Copies keywords from a file's header, and refuses those that make no sense.
struct Checker {
  void require(bool sane, const std::string& key) const {
    if (!sane)
      throw FileError(path,
                      "the header of its compressed tiles is damaged at " + key + "; download it again");
  }

  std::int64_t whole(const std::string& key, std::int64_t least, std::int64_t most,
                     std::optional<std::int64_t> if_absent = {}) {
    const std::int64_t value = (from.has(key) ? from.integer(key) : if_absent).value_or(least - 1);
    require(value >= least && value <= most, key);
    to.set(key, value);
    return value;
  }

  std::string word(const std::string& key, const std::vector<std::string_view>& starts) {
    std::string value = from.text(key).value_or("");
    require(std::any_of(starts.begin(), starts.end(), [&](auto start) { return value.starts_with(start); }),
            key);
    to.set(key, value.substr(0, value.find('(')));
    return value;
  }

  const std::string& path;
  const Header& from;
  Header to;
};

/// Returns the number of tiles.
std::int64_t copy_tiling(Checker& cards, const ImageHdu& hdu) {
  cards.to.set("ZIMAGE", true);
  cards.to.set("ZBITPIX", hdu.bitpix);
  std::int64_t tiles = 1;
  for (std::int64_t n = 1, axes = cards.whole("ZNAXIS", 2, kMostAxes); n <= axes; ++n) {
    const std::int64_t length = cards.whole(fmt::format("ZNAXIS{}", n), 1, limits::kAxisLength);
    const std::int64_t tile =
        cards.whole(fmt::format("ZTILE{}", n), 1, n <= 2 ? limits::kAxisLength : length, n == 1 ? length : 1);
    tiles *= (length + tile - 1) / tile;
  }
  return tiles;
}

void copy_method(Checker& cards) {
  const std::string method = cards.from.text("ZCMPTYPE").value_or("");
  const std::array known{"RICE_1", "RICE_ONE", "GZIP_1", "GZIP_2", "PLIO_1", "HCOMPRESS_1", "NOCOMPRESS"};
  cards.require(std::find(known.begin(), known.end(), method) != known.end(), "ZCMPTYPE");
  if (method.starts_with("RICE")) {
    cards.whole("ZVAL1", 1, limits::kAxisLength, 32);
    cards.whole("ZVAL2", 1, 8, 4);
  }
  for (const char* key : {"ZCMPTYPE", "ZQUANTIZ", "ZNAME1", "ZNAME2"}) {
    if (const auto text = cards.from.text(key)) cards.to.set(key, *text);
  }
  for (const char* key :
       {"ZVAL1", "ZVAL2", "ZDITHER0", "ZBLANK", "BLANK", "ZSCALE", "ZZERO", "BSCALE", "BZERO"}) {
    if (const auto value = cards.from.number(key)) cards.to.set(key, *value);
    if (const auto value = cards.from.integer(key)) cards.to.set(key, *value);
  }
  if (cards.to.has("ZDITHER0")) cards.whole("ZDITHER0", 0, 10000);
}

}  // namespace

std::string tile_headers(const std::string& path, const ImageHdu& hdu) {
  Checker cards{path, hdu.header, {}};
  cards.to.set("XTENSION", "BINTABLE");
  cards.whole("BITPIX", 8, 8);
  cards.whole("NAXIS", 2, 2);
  cards.whole("NAXIS1", 8, 256);
  const std::int64_t rows = cards.whole("NAXIS2", 1, hdu.data_bytes);
  cards.whole("PCOUNT", 0, hdu.data_bytes);
  cards.to.set("GCOUNT", 1);
  bool has_tiles = false;
  for (std::int64_t n = 1, columns = cards.whole("TFIELDS", 1, 9); n <= columns; ++n) {
    const std::string name = cards.word(fmt::format("TTYPE{}", n), {"COMPRESSED_DATA", "GZIP_COMPRESSED_DATA",
                                                                    "UNCOMPRESSED_DATA", "Z", "NULL_"});
    const std::string form = fmt::format("TFORM{}", n);
    cards.word(form, name.ends_with("_DATA") ? std::vector<std::string_view>{"1P", "1Q", "P", "Q"}
                                             : std::vector<std::string_view>{""});
    has_tiles = has_tiles || name == "COMPRESSED_DATA";
  }
  cards.require(has_tiles, "TTYPE1");
  if (hdu.header.has("THEAP")) cards.whole("THEAP", 0, hdu.data_bytes);
  cards.require(copy_tiling(cards, hdu) == rows, "NAXIS2");
  copy_method(cards);
  return empty_primary() + cards.to.format();
}

Image unpack_tiles(const std::string& path, std::string_view file, Window window, int plane) {
  static std::once_flag started;
  std::call_once(started, fits_init_cfitsio);
  static std::mutex only_one;
  const auto lock = fits_is_reentrant() != 0 ? std::unique_lock<std::mutex>() : std::unique_lock(only_one);

  void* memory = const_cast<char*>(file.data());  // Opened read-only.
  std::size_t size = file.size();
  int status = 0;
  fitsfile* opened = nullptr;
  fits_open_memfile(&opened, "tiles", READONLY, &memory, &size, 0, nullptr, &status);
  const std::unique_ptr<fitsfile, CloseFits> closer(opened);
  Image image(window.shape);
  std::vector<long> first(kMostAxes, 1);
  std::vector<long> last = first;
  std::vector<long> step = first;
  first[0] = window.col + 1;
  first[1] = window.row + 1;
  last[0] = window.col + window.shape.cols;
  last[1] = window.row + window.shape.rows;
  first[2] = last[2] = plane + 1;
  double blank = NAN;
  int any_blank = 0;
  if (status == 0 && fits_movabs_hdu(opened, 2, nullptr, &status) == 0) {
    fits_read_subset(opened, TDOUBLE, first.data(), last.data(), step.data(), &blank, image.data(),
                     &any_blank, &status);
  }
  if (status == 0) return image;
  if (status == MEMORY_ALLOCATION) throw std::bad_alloc();
  std::array<char, FLEN_STATUS> cause{};
  fits_get_errstatus(status, cause.data());
  fits_clear_errmsg();
  throw FileError(path, fmt::format("its compressed data are damaged ({}); download it again", cause.data()));
}

}  // namespace poynting
