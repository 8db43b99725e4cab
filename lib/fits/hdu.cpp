#include "fits/hdu.hpp"

#include <algorithm>
#include <array>
#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

bool holds_end_card(std::string_view block) {
  for (; !block.empty(); block.remove_prefix(kCardBytes)) {
    if (block.starts_with("END     ")) return true;
  }
  return false;
}

/// Empty at the end of the file.
std::string read_cards(InputStream& stream, bool primary) {
  std::string cards;
  std::string block(kBlockBytes, '\0');
  do {
    const std::int64_t count = stream.read(block.data(), kBlockBytes);
    if (cards.empty() && count == 0 && primary)
      throw FileError(stream.path(), "the file is empty; get it again from its source");
    if (cards.empty() && count == 0) return {};
    if (cards.empty() && !block.starts_with("SIMPLE  =") && !block.starts_with("XTENSION=")) {
      throw FileError(stream.path(),
                      primary ? "it is not a FITS file; get it again from its source, or remove it"
                              : "it is damaged after its first header; get it again from its source");
    }
    if (count < kBlockBytes) fail_truncated(stream.path());
    cards += block;
    if (static_cast<std::int64_t>(cards.size()) > limits::kHeaderBytes) {
      throw FileError(stream.path(),
                      "its header has no END within the limit of 32 MB; get it again from its source");
    }
  } while (!holds_end_card(block));
  return cards;
}

/// The lengths that the keywords NAXIS, or ZNAXIS, give.
std::vector<std::int64_t> axes_of(const std::string& path, const Header& header, const std::string& key) {
  const auto required = [&](const std::string& name, std::int64_t most) {
    const auto value = header.integer(name);
    if (!value || *value < 0 || *value > most)
      throw FileError(path, fmt::format("its {} is missing or absurd; get it again from its source", name));
    return *value;
  };
  std::vector<std::int64_t> axes(required(key, 999));
  for (std::size_t k = 0; k < axes.size(); ++k) axes[k] = required(key + std::to_string(k + 1), INT64_MAX);
  return axes;
}

double product(const std::vector<std::int64_t>& axes, std::size_t first) {
  double result = 1;
  for (std::size_t k = first; k < axes.size(); ++k) result *= static_cast<double>(axes[k]);
  return result;
}

int bitpix_of(const std::string& path, const Header& header, const char* key) {
  for (const int bits : {8, 16, 32, 64, -32, -64}) {
    if (header.integer(key) == bits) return bits;
  }
  throw FileError(path, fmt::format("its {} is not one that FITS knows; get it again from its source", key));
}

std::int64_t stored_bytes(const std::string& path, const Header& header) {
  const auto axes = axes_of(path, header, "NAXIS");
  const double values = axes.empty() ? 0 : product(axes, 0) + header.number("PCOUNT").value_or(0);
  const double bytes = values * std::abs(bitpix_of(path, header, "BITPIX")) / 8;
  if (bytes < 0 || bytes > 0x1p50)
    throw FileError(path, "the size in its header is past every limit; get it again from its source");
  return static_cast<std::int64_t>(bytes);
}

void set_shape(const std::string& path, const std::vector<std::int64_t>& axes, ImageHdu& hdu) {
  if (std::max(axes[0], axes[1]) > limits::kAxisLength || axes[0] * axes[1] > limits::kPixels ||
      product(axes, 2) > limits::kLayers + 1) {
    throw FileError(
        path,
        fmt::format(
            "its image of {} x {} x {} pixels is past the limit of {} along an axis, {} in a plane and {} "
            "planes; crop or bin it",
            axes[0], axes[1], product(axes, 2), limits::kAxisLength, limits::kPixels, limits::kLayers + 1));
  }
  hdu.shape = {static_cast<int>(axes[1]), static_cast<int>(axes[0])};
  hdu.planes = static_cast<int>(product(axes, 2));
}

/// The keywords that describe only the HDU that they stand in are not passed on.
Header inherit(Header own, const Header& primary, Keywords keywords) {
  Header result = primary;
  for (const char* key : {"CHECKSUM", "DATASUM", "BSCALE", "BZERO", "BLANK"}) {
    if (result.has(key)) result.set(key, "MISSING");
  }
  if (keywords == Keywords::All) {
    result.merge(own);
    return result;
  }
  own.inherit(result);
  return own;
}

bool is_layout_card(std::string_view card) {
  constexpr std::array kStarts{"NAXIS", "BITPIX", "PCOUNT", "XTENSION", "Z", "CHECKSUM", "DATASUM"};
  return (card[0] >= 'a' && card[0] <= 'z') ||
         std::any_of(kStarts.begin(), kStarts.end(),
                     [&](const char* start) { return card[0] == *start && card.starts_with(start); });
}

bool is_usual_card(std::string_view card) { return !is_parent_keyword(card); }

}  // namespace

bool is_parent_keyword(std::string_view key) {
  return key.starts_with('P') && (key.starts_with("PARENT") || key.starts_with("PARSUM") ||
                                  key.starts_with("PARNT") || key.starts_with("PRSUM"));
}

void fail_truncated(const std::string& path) {
  throw FileError(path, "the file is truncated; get it again from its source");
}

ImageHdu find_image(InputStream& stream, std::string_view extension, Keywords keywords) {
  const std::string& path = stream.path();
  Header primary;
  for (std::int64_t offset = 0;;) {
    ImageHdu hdu;
    hdu.cards = read_cards(stream, offset == 0);
    if (hdu.cards.empty())
      throw FileError(
          path, "it holds no image, so it may be truncated; get it again from its source, or remove it");
    hdu.header = Header::parse(hdu.cards, keywords == Keywords::All     ? nullptr
                                          : keywords == Keywords::Usual ? is_usual_card
                                                                        : is_layout_card);
    hdu.tiled = hdu.header.flag("ZIMAGE").value_or(false);
    hdu.data_start = offset + static_cast<std::int64_t>(hdu.cards.size());
    const auto axes = axes_of(path, hdu.header, hdu.tiled ? "ZNAXIS" : "NAXIS");
    const bool wanted = (hdu.tiled || hdu.header.text("XTENSION").value_or("IMAGE") == "IMAGE") &&
                        axes.size() >= 2 && product(axes, 0) > 0 &&
                        (extension.empty() || hdu.header.text("EXTNAME") == extension);
    if (wanted) set_shape(path, axes, hdu);
    hdu.data_bytes = stored_bytes(path, hdu.header);
    if (stream.size() && *stream.size() < hdu.data_start + hdu.data_bytes) fail_truncated(path);
    if (wanted) {
      hdu.bitpix = bitpix_of(path, hdu.header, hdu.tiled ? "ZBITPIX" : "BITPIX");
      if (offset > 0 && hdu.header.flag("INHERIT") != false)
        hdu.header = inherit(std::move(hdu.header), primary, keywords);
      return hdu;
    }
    if (offset == 0) primary = hdu.header;
    offset = hdu.data_start + whole_blocks(hdu.data_bytes);
    stream.seek(offset);
  }
}

ImageHdu find_image(const FileLocation& file, Keywords keywords) {
  InputStream stream(file);
  return find_image(stream, {}, keywords);
}

}  // namespace poynting
