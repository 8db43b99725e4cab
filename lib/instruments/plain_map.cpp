// A map of Br from no known source: in any projection of the sphere, Cartesian, or a bare array.

#include "instruments/quantity.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class PlainMap final : public Instrument {
 public:
  std::string_view name() const override { return "plain map"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }

  Claim claim(const Candidate& file) const override {
    return (file.is_flat() || file.projection == Projection::PlateCarree ||
            file.projection == Projection::SineLatitude || file.projection == Projection::Curved)
               ? Claim::Weak
               : Claim::None;
  }

  Identity identify(const Candidate& file) const override {
    if (file.projection == Projection::SineLatitude) return weigh_whole_map(file);
    Identity identity = weigh_map(file, segments::kMapBr);
    if (identity.evidence != Evidence::Contrary) identity.segment = segment_named(file.label);
    return identity;
  }
};

}  // namespace

const Instrument& plain_map() {
  static const PlainMap kInstrument;
  return kInstrument;
}

}  // namespace poynting
