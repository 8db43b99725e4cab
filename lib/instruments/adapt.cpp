// ADAPT's maps of the whole Sun: Plate Carree cubes of Br, with one plane for each realisation.

#include "base/text.hpp"
#include "instruments/instrument.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class Adapt final : public Instrument {
 public:
  std::string_view name() const override { return "ADAPT map"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }

  Claim claim(const Candidate& file) const override { return firm_if(file.header.text("CTYPE1") == "Long"); }
  Identity identify(const Candidate& /*file*/) const override {
    return {&segments::kMapBr, &segments::kMapBr};
  }
};

}  // namespace

const Instrument& adapt() {
  static const Adapt kInstrument;
  return kInstrument;
}

}  // namespace poynting
