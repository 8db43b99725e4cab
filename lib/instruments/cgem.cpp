// The JSOC's CGEM series, and the records that this program writes in their form.

#include "instruments/instrument.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

class CgemRecords final : public Instrument {
 public:
  std::string_view name() const override { return "CGEM record"; }
  SegmentList segments() const override { return segments::all(); }

  Claim claim(const Candidate& file) const override {
    return firm_if(file.projection != Projection::SineLatitude && segment_named(file.label) != nullptr);
  }

  Identity identify(const Candidate& file) const override {
    return {segment_named(file.label),
            file.is_flat() && segment_named(file.label) == &segments::kField.r ? &segments::kMapBr : nullptr};
  }
};

}  // namespace

const Instrument& cgem_records() {
  static const CgemRecords kInstrument;
  return kInstrument;
}

}  // namespace poynting
