// GONG's synoptic maps of Br. Each day's starts at another longitude, which its CRVAL1 gives as the standard
// says.

#include "instruments/quantity.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class Gong final : public Instrument {
 public:
  std::string_view name() const override { return "GONG"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }

  Claim claim(const Candidate& file) const override {
    return firm_if(file.is_from("gong") && (file.is_cea() || file.projection == Projection::Helioprojective));
  }

  Identity identify(const Candidate& file) const override {
    if (file.projection == Projection::Helioprojective) return other_quantity("an image of the disc");
    return file.projection == Projection::SineLatitude ? weigh_whole_map(file) : cut_in_longitude();
  }
};

}  // namespace

const Instrument& gong() {
  static const Gong kInstrument;
  return kInstrument;
}

}  // namespace poynting
