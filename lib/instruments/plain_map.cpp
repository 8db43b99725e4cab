// A map of Br from no known source: Plate Carree, even in sine latitude, Cartesian, or a bare array.

#include "instruments/instrument.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class PlainMap final : public Instrument {
 public:
  std::string_view name() const override { return "plain map"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }

  Claim claim(const Candidate& file) const override {
    return (file.is_flat() || file.projection == Projection::PlateCarree ||
            file.projection == Projection::SineLatitude)
               ? Claim::Weak
               : Claim::None;
  }

  Identity identify(const Candidate& file) const override {
    if (file.projection != Projection::SineLatitude) return {segment_named(file.label), &segments::kMapBr};
    const SegmentInfo* named = any_segment_named(file.label);
    return {named == nullptr || named->name == "Br" ? &segments::kMapBr : nullptr, nullptr};
  }
};

}  // namespace

const Instrument& plain_map() {
  static const PlainMap kInstrument;
  return kInstrument;
}

}  // namespace poynting
