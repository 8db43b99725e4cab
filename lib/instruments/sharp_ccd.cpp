// HMI's active-region patches in the CCD frame. The azimuth of hmi.sharp_720s is disambiguated, and that of
// hmi.Bharp_720s is not.

#include "instruments/ccd_frame.hpp"
#include "instruments/cea_frame.hpp"

namespace poynting {
namespace {

bool is_patch(const Candidate& file) {
  const SegmentInfo* named = any_segment_named(file.label);
  const bool is_component = lists(cea::kComponents, named != nullptr ? *named : ccd::kStrength);
  return file.projection == Projection::Helioprojective && file.header.integer("HARPNUM") > 0 &&
         !is_component;
}

bool is_bharp(const Candidate& file) {
  return file.series.starts_with("hmi.bharp") || file.series.starts_with("hmi.meharp") ||
         (file.series.empty() && file.stem.find("bharp") != std::string::npos);
}

class SharpCcd final : public CcdMagnetograph {
 public:
  std::string_view name() const override { return "HMI SHARP (CCD)"; }
  Claim claim(const Candidate& file) const override { return firm_if(is_patch(file) && !is_bharp(file)); }

  Identity identify(const Candidate& file) const override {
    return {.segment = segment_named(file.label),
            .evidence = file.series.starts_with("hmi.sharp") ? Evidence::Stated : Evidence::Unstated,
            .variant = variant_of(file, {"hmi.sharp_720s"})};
  }

 private:
  unsigned turning_bit() const override { return 0; }
};

class Bharp final : public CcdMagnetograph {
 public:
  std::string_view name() const override { return "HMI Bharp"; }
  Claim claim(const Candidate& file) const override { return firm_if(is_patch(file) && is_bharp(file)); }

  Identity identify(const Candidate& file) const override {
    return {.segment = segment_named(file.label),
            .variant = variant_of(file, {"hmi.bharp_720s", "hmi.meharp_720s"})};
  }

  /// The other segments may be full discs. Only disambig is sure to show the patch, so its grid counts.
  SegmentRoles roles() const override {
    SegmentRoles roles = CcdMagnetograph::roles();
    std::rotate(roles.field.begin(), roles.field.end() - 1, roles.field.end());
    roles.radial = roles.field;
    return roles;
  }
  /// One more, since the azimuth is disambiguated.
  int revision(const Candidate& file) const override { return CcdMagnetograph::revision(file) + 1; }
  bool mixes_sizes() const override { return true; }

 private:
  unsigned turning_bit() const override { return 1; }
};

}  // namespace

const Instrument& sharp_ccd() {
  static const SharpCcd kInstrument;
  return kInstrument;
}

const Instrument& bharp() {
  static const Bharp kInstrument;
  return kInstrument;
}

}  // namespace poynting
