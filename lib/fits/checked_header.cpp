#include "fits/checked_header.hpp"

#include <array>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

constexpr int kMostAxes = 6;

std::string as_blocks(const Header& header) {
  std::string cards;
  for (const Header::Card& card : header.cards()) cards += format_card(card);
  cards += "END";
  cards.resize(whole_blocks(std::ssize(cards)), ' ');
  return cards;
}

std::string empty_primary() {
  Header header;
  header.set("SIMPLE", true);
  header.set("BITPIX", 8);
  header.set("NAXIS", 0);
  return as_blocks(header);
}

/// Copies keywords from a file's header, and refuses those that make no sense.
struct Checker {
  void require(bool sane, const std::string& key) const {
    if (!sane)
      throw FileError(
          path, "the header of its compressed tiles is damaged at " + key + "; get it again from its source");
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

  void numbers(std::initializer_list<const char*> keys) {
    for (const char* key : keys) {
      if (const auto value = from.number(key)) to.set(key, *value);
      if (const auto value = from.integer(key)) to.set(key, *value);
    }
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
  cards.numbers({"ZVAL1", "ZVAL2", "ZDITHER0", "ZBLANK", "ZSCALE", "ZZERO"});
  if (cards.to.has("ZDITHER0")) cards.whole("ZDITHER0", 0, 10000);
}

void copy_table(Checker& cards, const ImageHdu& hdu) {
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
}

void describe_plain(Header& header, const ImageHdu& hdu) {
  header.set("XTENSION", "IMAGE");
  header.set("BITPIX", hdu.bitpix);
  header.set("NAXIS", 3);
  header.set("NAXIS1", hdu.shape.cols);
  header.set("NAXIS2", hdu.shape.rows);
  header.set("NAXIS3", hdu.planes);
  header.set("PCOUNT", 0);
  header.set("GCOUNT", 1);
}

}  // namespace

std::string checked_headers(const std::string& path, const ImageHdu& hdu) {
  Checker cards{path, hdu.header, {}};
  if (hdu.tiled) {
    copy_table(cards, hdu);
  } else {
    describe_plain(cards.to, hdu);
  }
  cards.numbers({"BSCALE", "BZERO"});
  if (hdu.tiled || hdu.bitpix > 0) cards.numbers({"BLANK"});
  return empty_primary() + as_blocks(cards.to);
}

}  // namespace poynting
