// Slices of a simulation, named for their Cartesian components: bx_0001, slice-bx.

#include "instruments/simulation.hpp"

#include <map>

#include "base/text.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class SimulationSlices final : public Instrument {
 public:
  std::string_view name() const override { return "simulation slice"; }
  SegmentList segments() const override {
    using namespace segments;
    return kField.list() + kVelocity.list() + kVerticalVelocity.list() + segments::kDoppler.list();
  }

  const SegmentInfo* segment_named(std::string_view label) const override {
    if (const SegmentInfo* segment = cartesian_segment(label.substr(label.find_last_of("._-") + 1)))
      return segment;
    const std::size_t end = label.find_first_of("._-");
    return end != std::string::npos && is_digits(label.substr(end + 1))
               ? cartesian_segment(label.substr(0, end))
               : nullptr;
  }

  Claim claim(const Candidate& file) const override {
    return firm_if((file.is_flat() || file.projection == Projection::PlateCarree) &&
                   segment_named(file.label) != nullptr);
  }

  Identity identify(const Candidate& file) const override {
    const SegmentInfo* segment = segment_named(file.label);
    return {segment, file.is_flat() && segment == &segments::kField.r ? &segments::kMapBr : nullptr};
  }
};

}  // namespace

const Instrument& simulation_slices() {
  static const SimulationSlices kInstrument;
  return kInstrument;
}

const SegmentInfo* cartesian_segment(std::string_view word) {
  using namespace segments;
  static const std::map<std::string, const SegmentInfo*> kAliases{
      {"bx", &kField.h.lon},        {"by", &kField.h.lat},  {"bz", &kField.r},
      {"vx", &kVelocity.lon},       {"vy", &kVelocity.lat}, {"vz", &kVerticalVelocity},
      {"vlos", &segments::kDoppler}};
  const auto found = kAliases.find(lower_case(word));
  return found == kAliases.end() ? nullptr : found->second;
}

}  // namespace poynting
