#include "store/left_out.hpp"

#include "base/error.hpp"
#include "store/state_json.hpp"

namespace poynting {
namespace {

constexpr int kLeftOutFormat = 1;

std::string left_out_file(int region) { return fmt::format("left_out.{}.json", region); }

}  // namespace

LeftOut read_left_out(const OutputFolder& folder, int region) {
  LeftOut records;
  try {
    const std::string text = folder.read_state(left_out_file(region));
    if (text.empty()) return {};
    const nlohmann::json stored = parse_state(text);
    if (stored.at("format") != kLeftOutFormat) return {};
    for (const auto& [time, reason] : stored.at("records").items()) {
      const auto name = std::find(kOmissionNames.begin(), kOmissionNames.end(), reason.get<std::string>());
      if (const auto t_rec = parse_time(time); t_rec && name != kOmissionNames.end())
        records[*t_rec] = static_cast<Omission>(name - kOmissionNames.begin());
    }
  } catch (const nlohmann::json::exception&) {
    return {};
  } catch (const OutputError&) {
    return {};  // Another user's folder may be closed to us.
  }
  return records;
}

void update_left_out(const OutputFolder& folder, int region, const std::function<void(LeftOut&)>& change) {
  const Lock held = folder.lock(left_out_file(region) + " list");
  const LeftOut before = read_left_out(folder, region);
  LeftOut after = before;
  change(after);
  if (after == before) return;
  nlohmann::json stored{{"format", kLeftOutFormat}, {"records", nlohmann::json::object()}};
  for (const auto& [time, omission] : after) stored["records"][jsoc_time(time)] = name_of(omission);
  folder.write_state(left_out_file(region), stored.dump(1) + "\n");
}

}  // namespace poynting
