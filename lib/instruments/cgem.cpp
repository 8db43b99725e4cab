// The JSOC's CGEM series, and the records that this program writes in their form.

#include "instruments/instrument.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

/// The results of each method are a series of their own. Empty for PDFI. It goes into file names.
std::string method_of(const Candidate& file) {
  std::string name = file.text("INVMETH").substr(0, 16);
  std::erase_if(name, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return name == "pdfi" ? "" : name + (file.header.flag("FARADAY") == false ? "-raw" : "");
}

class CgemRecords final : public Instrument {
 public:
  std::string_view name() const override { return "CGEM record"; }
  SegmentList segments() const override { return segments::all(); }

  bool has_plain_latitudes() const override { return true; }
  std::span<const QualityBit> quality_bits() const override { return hmi_quality_bits(); }

  Claim claim(const Candidate& file) const override {
    return firm_if(file.projection != Projection::SineLatitude && segment_named(file.label) != nullptr);
  }

  Identity identify(const Candidate& file) const override {
    const SegmentInfo* segment = segment_named(file.label);
    return {.segment = segment,
            .as_lone_map = file.is_flat() && segment == &segments::kField.r ? &segments::kMapBr : nullptr,
            .variant = segment != nullptr && segment->family == Family::Output ? method_of(file) : ""};
  }
};

}  // namespace

const Instrument& cgem_records() {
  static const CgemRecords kInstrument;
  return kInstrument;
}

}  // namespace poynting
