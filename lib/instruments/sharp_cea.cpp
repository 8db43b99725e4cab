// HMI's active-region patches in the CEA projection: hmi.sharp_cea_720s and its twins.

#include "instruments/cea_frame.hpp"

namespace poynting {
namespace {

class SharpCea final : public CeaMagnetograph {
 public:
  std::string_view name() const override { return "HMI SHARP (CEA)"; }
  std::string_view series() const override { return "hmi.sharp_cea_720s"; }

  Claim claim(const Candidate& file) const override {
    return firm_if(file.projection == Projection::EqualArea);
  }
  Identity identify(const Candidate& file) const override { return {segment_named(file.label), &cea::kBr}; }

  void repair(Header& header, Shape /*image*/, const SegmentInfo& segment) const override {
    // The Dopplergram says cm/s, but holds m/s.
    const auto unit = unit_size(header.text("BUNIT").value_or(""), Dimension::Speed);
    if (&segment == &cea::kDoppler && unit == unit_size("cm/s", Dimension::Speed)) header.set("BUNIT", "m/s");
  }
};

}  // namespace

const Instrument& sharp_cea() {
  static const SharpCea kInstrument;
  return kInstrument;
}

}  // namespace poynting
