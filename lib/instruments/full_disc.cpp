// HMI's vector field over the whole disc: hmi.B_720s, and cut-outs of it.

#include "instruments/ccd_frame.hpp"

namespace poynting {
namespace {

class FullDisc final : public CcdMagnetograph {
 public:
  std::string_view name() const override { return "HMI full disc"; }
  bool needs_patch() const override { return true; }

  Claim claim(const Candidate& file) const override {
    if (file.projection != Projection::Helioprojective || file.header.integer("HARPNUM") > 0)
      return Claim::None;
    return file.is_from("hmi") || segment_named(file.label) != nullptr ? Claim::Weak : Claim::None;
  }

  Identity identify(const Candidate& file) const override {
    // hmi.B_720s takes its field, inclination and azimuth from the other series.
    return {.segment = segment_named(file.label),
            .variant = variant_of(file, {"hmi.b_720s", "hmi.me_720s_fd10"})};
  }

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
