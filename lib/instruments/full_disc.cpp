// HMI's vector field over the whole disc: hmi.B_720s, and cut-outs of it.

#include "instruments/ccd_frame.hpp"

namespace poynting {
namespace {

class FullDisc final : public CcdMagnetograph {
 public:
  std::string_view name() const override { return "HMI full disc"; }
  bool needs_patch() const override { return true; }

  Claim claim(const Candidate& file) const override {
    return firm_if(file.projection == Projection::Helioprojective &&
                   file.header.integer("HARPNUM").value_or(0) <= 0);
  }
  Identity identify(const Candidate& file) const override { return {segment_named(file.label)}; }

 private:
  /// The radial-acute solution.
  unsigned turning_bit() const override { return 4; }
};

}  // namespace

const Instrument& full_disc() {
  static const FullDisc kInstrument;
  return kInstrument;
}

}  // namespace poynting
