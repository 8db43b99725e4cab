// HMI's active-region patches in the CEA projection: hmi.sharp_cea_720s and its twins.

#include "instruments/cea_frame.hpp"
#include "instruments/jsoc_names.hpp"
#include "instruments/quantity.hpp"
#include "instruments/stale_header.hpp"

namespace poynting {
namespace {

class SharpCea final : public CeaMagnetograph {
 public:
  std::string_view name() const override { return "HMI SHARP (CEA)"; }
  std::string_view series() const override { return "hmi.sharp_cea_720s"; }

  Claim claim(const Candidate& file) const override {
    const bool harp = file.header.integer("HARPNUM") > 0;
    if (file.projection == Projection::Curved)
      return firm_if(harp && segment_named(file.label) != nullptr && file.text("CTYPE1").ends_with("cea"));
    if (file.projection != Projection::EqualArea) return Claim::None;
    return harp ? Claim::Firm : Claim::Weak;
  }

  Identity identify(const Candidate& file) const override {
    const SegmentInfo* segment = segment_named(file.label);
    if (segment != nullptr) return {.segment = segment, .variant = variant_of(file, {series()})};
    if (segment_word(file.stem) == "magnetogram" || file.text("DRMS_ID").ends_with(":magnetogram"))
      return line_of_sight(&cea::kBr);
    // Four segments share the unit of Br.
    Identity identity = weigh_map(file, cea::kBr);
    if (identity.evidence == Evidence::Stated && file.stem.find("br") == std::string::npos)
      identity.evidence = Evidence::Unstated;
    return identity;
  }

  void repair(TidyWcs& map, const SegmentInfo& segment) const override {
    Header& header = map.header;
    if (const auto warning = misfits_its_box(header, map.shape)) map.warnings.insert(*warning);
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
