// HMI's active-region patches in the CCD frame: hmi.sharp_720s, whose azimuth is already disambiguated.

#include "instruments/ccd_frame.hpp"

namespace poynting {
namespace {

class SharpCcd final : public CcdMagnetograph {
 public:
  std::string_view name() const override { return "HMI SHARP (CCD)"; }

  Claim claim(const Candidate& file) const override {
    return firm_if(file.projection == Projection::Helioprojective && file.header.integer("HARPNUM") > 0);
  }
  Identity identify(const Candidate& file) const override {
    return {.segment = segment_named(file.label), .variant = variant_of(file, {"hmi.sharp_720s"})};
  }

 private:
  unsigned turning_bit() const override { return 0; }
};

}  // namespace

const Instrument& sharp_ccd() {
  static const SharpCcd kInstrument;
  return kInstrument;
}

}  // namespace poynting
