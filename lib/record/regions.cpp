#include "record/regions.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"

namespace poynting {
namespace {

constexpr const char* kFileName = "regions.json";

}  // namespace

RegionNumbers::RegionNumbers(const OutputFolder& folder) {
  const std::string text = folder.read_state(kFileName);
  try {
    if (!text.empty()) harps_ = nlohmann::json::parse(text).at("harps").get<std::map<int, int>>();
  } catch (const nlohmann::json::exception&) {
    throw OutputError("{} is damaged; remove it, and run again on all the input",
                      folder.state_file(kFileName));
  }
}

int RegionNumbers::claim(const Series& series) {
  if (series.harp == 0 || series.number == 0) return series.number;
  if (series.family == Family::SharpCea || series.family == Family::Ccd) {
    for (const auto& [number, harp] : harps_) {
      if (harp == series.harp) return number;
    }
  }
  const auto owner = harps_.find(series.number);
  const int number =
      owner == harps_.end() || owner->second == series.harp ? series.number : kHarpOffset + series.harp;
  changed_ = harps_.emplace(number, series.harp).second || changed_;
  return number;
}

void RegionNumbers::save(const OutputFolder& folder) const {
  if (changed_)
    folder.write_state(kFileName, nlohmann::json{{"format", kStateFormat}, {"harps", harps_}}.dump() + "\n");
}

}  // namespace poynting
