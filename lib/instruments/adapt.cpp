// ADAPT's maps of the whole Sun: Plate Carree cubes of Br, with one plane for each realisation.

#include "instruments/quantity.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class Adapt final : public Instrument {
 public:
  std::string_view name() const override { return "ADAPT map"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }

  bool has_realisations() const override { return true; }

  Claim claim(const Candidate& file) const override { return firm_if(file.text("CTYPE1") == "long"); }

  Identity identify(const Candidate& file) const override {
    Identity identity = weigh_whole_map(file);
    if (identity.evidence == Evidence::Unstated) identity.evidence = Evidence::Stated;
    return identity;
  }
};

}  // namespace

const Instrument& adapt() {
  static const Adapt kInstrument;
  return kInstrument;
}

}  // namespace poynting
