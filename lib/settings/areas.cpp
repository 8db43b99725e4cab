#include "base/error.hpp"
#include "settings/table.hpp"

namespace poynting {
namespace {

constexpr std::size_t kMostAreas = 200;
constexpr std::size_t kMostCorners = 2000;
constexpr std::size_t kLongestAreaName = 60;

Codec<std::vector<double>> number_pair() { return codec::list_of(codec::number(-1e12, 1e12), 2); }

Codec<std::vector<double>> number_triple() { return codec::list_of(codec::number(-1e12, 1e12), 3); }

Codec<Polarity> area_polarity() {
  return codec::choice<Polarity>({{"positive", Polarity::Positive}, {"negative", Polarity::Negative}});
}

void read_part(NamedArea& named, const std::string& key, const Json& json) {
  const auto value_of = [&](const auto& codec) {
    const auto value = codec.parse(json);
    if (!value) throw UsageError("its {} must be {}", key, codec.expects);
    return *value;
  };
  Area& area = named.area;
  if (key == "lon" || key == "lat") {
    const std::vector<double> ends = value_of(number_pair());
    if (ends[0] == ends[1] || (key == "lat" && ends[0] > ends[1]))
      throw UsageError("its {} holds no cell; give two different limits, the lower one first", key);
    (key == "lon" ? area.lon : area.lat) = std::array<double, 2>{ends[0], ends[1]};
  } else if (key == "polygon") {
    for (const auto& corner : value_of(codec::list_of(number_pair())))
      area.polygon.push_back({corner[0], corner[1]});
    if (area.polygon.size() < 3 || area.polygon.size() > kMostCorners)
      throw UsageError("its polygon must have 3 to {} corners", kMostCorners);
    if (crosses_itself(area.polygon))
      throw UsageError("its polygon crosses itself; list the corners in order around its edge");
  } else if (key == "circle") {
    const auto numbers = number_triple().parse(json);
    if (!numbers || numbers->back() <= 0)
      throw UsageError("its circle must be [lon, lat, radius], with a radius above 0");
    area.circle = Circle{{numbers->at(0), numbers->at(1)}, numbers->at(2)};
  } else if (key == "polarity") {
    area.polarity = value_of(area_polarity());
  } else if (key == "at") {
    named.at = value_of(codec::time());
  } else if (key != "name") {
    throw UsageError("it has the key '{}'; an area has name, lon, lat, polygon, circle, polarity and at",
                     key.substr(0, 100));
  }
}

std::optional<NamedArea> read_area(const Json& json) {
  if (!json.is_object() || !json.contains("name") || !json["name"].is_string()) return {};
  NamedArea named{json["name"].get<std::string>()};
  if (named.name.empty() || named.name.size() > kLongestAreaName || printable(named.name) != named.name)
    throw UsageError("budget.areas: give each area a name of 1 to {} printable characters", kLongestAreaName);
  try {
    for (const auto& [key, value] : json.items()) read_part(named, key, value);
  } catch (const UsageError& error) {
    throw UsageError("budget.areas: the area '{}': {}", named.name, error.what());
  }
  return named;
}

Json write_area(const NamedArea& named) {
  const Area& area = named.area;
  Json json{{"name", named.name}};
  if (area.lon) json["lon"] = *area.lon;
  if (area.lat) json["lat"] = *area.lat;
  for (const MapPoint corner : area.polygon) json["polygon"].push_back({corner.x, corner.y});
  if (area.circle) json["circle"] = {area.circle->centre.x, area.circle->centre.y, area.circle->radius};
  if (area.polarity) json["polarity"] = area_polarity().print(*area.polarity);
  if (named.at) json["at"] = jsoc_time(*named.at);
  return json;
}

void require_own_names(const std::vector<NamedArea>& areas) {
  if (areas.size() > kMostAreas) throw UsageError("budget.areas has over {} areas; give fewer", kMostAreas);
  std::set<std::string> names{"whole patch", "positive", "negative"};
  for (const NamedArea& area : areas) {
    if (!names.insert(area.name).second)
      throw UsageError("budget.areas: there is already an area '{}'; choose another name", area.name);
  }
}

}  // namespace

Codec<std::vector<NamedArea>> area_list() {
  const Json properties{{"name", {{"type", "string"}}},     {"lon", number_pair().schema},
                        {"lat", number_pair().schema},      {"polygon", codec::list_of(number_pair()).schema},
                        {"circle", number_triple().schema}, {"polarity", area_polarity().schema},
                        {"at", codec::time().schema}};
  Codec<std::vector<NamedArea>> list = codec::list_of<NamedArea>(
      {"an object with a name, and any of lon, lat, polygon, circle, polarity and at",
       {{"type", "object"},
        {"required", {"name"}},
        {"properties", properties},
        {"additionalProperties", false}},
       read_area,
       write_area});
  list.parse = [parse = list.parse](const Json& json) {
    auto areas = parse(json);
    if (areas) require_own_names(*areas);
    return areas;
  };
  return list;
}

std::string area_json(const NamedArea& area) {
  return write_area(area).dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::optional<NamedArea> parse_area(const std::string& text) {
  try {
    return read_area(Json::parse(text, nullptr, false));
  } catch (const UsageError&) {
    return {};
  }
}

}  // namespace poynting
