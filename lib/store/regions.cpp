#include "store/regions.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "store/state_json.hpp"

namespace poynting {
namespace {

constexpr const char* kRegionsFile = "regions.json";

}  // namespace

RegionNumbers::RegionNumbers(const OutputFolder& folder) {
  const std::string text = folder.read_state(kRegionsFile);
  try {
    if (!text.empty()) harps_ = parse_state(text).at("harps").get<std::map<int, int>>();
  } catch (const nlohmann::json::exception&) {
    throw OutputError("{} is damaged; remove it, and run again on all the input",
                      folder.state_file(kRegionsFile));
  }
}

int RegionNumbers::claim(Family family, int wanted, int harp) {
  if (harp == 0 || wanted == 0) return wanted;
  for (const auto& [number, owner] : harps_) {
    if (family == Family::Observed && owner == harp) return number;
  }
  const auto owner = harps_.find(wanted);
  const int number = owner == harps_.end() || owner->second == harp ? wanted : kHarpOffset + harp;
  changed_ = harps_.emplace(number, harp).second || changed_;
  return number;
}

void RegionNumbers::save(const OutputFolder& folder) const {
  if (changed_)
    folder.write_state(kRegionsFile,
                       nlohmann::json{{"format", kStateFormat}, {"harps", harps_}}.dump() + "\n");
}

}  // namespace poynting
