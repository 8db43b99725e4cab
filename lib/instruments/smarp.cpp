// SMARPs, MDI's active-region patches. MDI measured only the line-of-sight field, so none of their segments
// is used.

#include "instruments/cea_frame.hpp"
#include "instruments/jsoc_names.hpp"
#include "instruments/quantity.hpp"

namespace poynting {
namespace {

class Smarp final : public CeaMagnetograph {
 public:
  std::string_view name() const override { return "MDI SMARP"; }
  std::string_view series() const override { return "mdi.smarp_cea_96m"; }

  Claim claim(const Candidate& file) const override {
    const bool patch =
        file.projection == Projection::EqualArea || file.projection == Projection::Helioprojective;
    return firm_if(patch && (file.header.integer("TARPNUM") > 0 || file.series.starts_with("mdi.smarp")));
  }

  Identity identify(const Candidate& file) const override {
    const SegmentInfo* br = file.projection == Projection::EqualArea ? &cea::kBr : nullptr;
    if (br != nullptr && segment_word(file.stem) == "br") return {br};  // The user has made it radial.
    const Identity weighed = weigh_map(file, cea::kBr);
    return weighed.evidence == Evidence::Contrary && br != nullptr ? weighed : line_of_sight(br);
  }
};

}  // namespace

const Instrument& smarp() {
  static const Smarp kInstrument;
  return kInstrument;
}

}  // namespace poynting
