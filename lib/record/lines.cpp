#include "record/lines.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/limits.hpp"
#include "record/names.hpp"
#include "record/table.hpp"
#include "record/text_file.hpp"

namespace poynting {
namespace {

std::string fingerprint(const std::string& text) { return fmt::format("{:016x}", Hash().add(text).value()); }

Place place_in(const TableRow& row) {
  const auto number = [&](std::size_t column) {
    const auto value = row.number(column);
    if (!value)
      throw UsageError(
          "'{}' is no plain number; write it like -12.5 or 20000, with no unit and no mark for thousands",
          row.cells[column]);
    return *value;
  };
  return {number(0), number(1), number(2)};
}

}  // namespace

std::vector<Place> read_seeds(const std::string& path) {
  const std::string text = read_text(path);
  std::vector<Place> seeds;
  try {
    if (!read_table(text,
                    {{"lon", "longitude", "lon (deg)", "lon [deg]", "lon_deg"},
                     {"lat", "latitude", "lat (deg)", "lat [deg]", "lat_deg"},
                     {"height", "height (km)", "height [km]", "height_km"}},
                    [&](const TableRow& row) { seeds.push_back(place_in(row)); }))
      throw UsageError("no line names the columns lon, lat and height; add that header");
    if (seeds.empty() || seeds.size() > limits::kSeeds)
      throw UsageError("it has {} seeds; give from 1 to {}", seeds.size(), limits::kSeeds);
  } catch (const UsageError& error) {
    throw UsageError("{}: {}", path, error.what());
  }
  return seeds;
}

std::string format_lines(const Lines& lines) {
  std::string text = "line,lon,lat,height\n";
  for (std::size_t k = 0; k < lines.size(); ++k) {
    for (const auto& [lon, lat, height] : lines[k])
      text += fmt::format("{},{:.12g},{:.12g},{:.12g}\n", k, lon, lat, height);
  }
  return text;
}

void note_lines(Header& header, const std::string& text) {
  header.set("LINESUM", fingerprint(text), "Hash of the record's lines.csv");
}

bool has_lines(const Header& header) { return header.has("LINESUM"); }

Lines read_lines(const std::string& segment_path, const Header& header) {
  const std::string stem = fits_stem(segment_path);
  const std::string path =
      segment_path.substr(0, segment_path.rfind('/') + 1) + stem.substr(0, stem.rfind('.')) + ".lines.csv";
  Lines lines;
  try {
    const std::string text = read_text(path);
    if (fingerprint(text) != header.text("LINESUM"))
      throw DataError("{} is not the one that was traced with {}; trace again", path, segment_path);
    read_table(text, {{"lon"}, {"lat"}, {"height"}, {"line"}}, [&](const TableRow& row) {
      const auto line =
          static_cast<std::size_t>(std::clamp<double>(row.number(3).value_or(0), 0, limits::kSeeds));
      lines.resize(std::max(lines.size(), line + 1));
      lines[line].push_back(place_in(row));
    });
  } catch (const UsageError& error) {
    throw DataError("{}; keep it beside the record's other files, or trace again", error.what());
  }
  return lines;
}

}  // namespace poynting
