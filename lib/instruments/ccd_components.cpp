// Bp, Bt and Br on the pixels of the CCD, as SolarSoft's hmi_b2ptr leaves them: of a full disc, or of a HARP.
#include "instruments/ccd_frame.hpp"
#include "instruments/cea_frame.hpp"
#include "instruments/pointing.hpp"

namespace poynting {
namespace {

enum class CcdExtent { Disc, Harp };

class CcdComponents final : public CcdImager {
 public:
  explicit CcdComponents(CcdExtent extent) : extent_(extent) {}

  std::string_view name() const override {
    return extent_ == CcdExtent::Disc ? "Bp, Bt and Br of a full disc" : "Bp, Bt and Br of a HARP (CCD)";
  }
  SegmentList segments() const override { return cea::kComponents; }
  SegmentRoles roles() const override {
    return {{&cea::kBr, &cea::kBp, &cea::kBt},
            {&ccd::kDoppler},
            {&ccd::kConfidence},
            {&cea::kBrError, &cea::kBpError, &cea::kBtError},
            {&cea::kBr}};
  }
  bool needs_patch() const override { return extent_ == CcdExtent::Disc; }
  bool borrows_doppler_data() const override { return true; }

  Claim claim(const Candidate& file) const override {
    const CcdExtent extent = file.header.integer("HARPNUM") > 0 ? CcdExtent::Harp : CcdExtent::Disc;
    return firm_if(file.projection == Projection::Helioprojective && extent == extent_ &&
                   !file.is_from("gong") && !file.is_from("mdi") && segment_named(file.label) != nullptr);
  }
  Identity identify(const Candidate& file) const override { return {.segment = segment_named(file.label)}; }

 private:
  CcdPointing pointing(const Header& header, const PatchRequest& /*patch*/,
                       Provenance& /*provenance*/) const override {
    return pixel_pointing(header);
  }

  void fill(Observation& observation, const Camera& /*camera*/, const Record& /*record*/,
            const PixelSource& pixels) const override {
    observation.b = cea::field_of(pixels);
    observation.b_error = cea::errors_of(pixels);
    // Tools write zeros off the disc.
    for (int j = 0; j < observation.b.r.rows(); ++j) {
      for (int i = 0; i < observation.b.r.cols(); ++i) {
        if (std::isnan(observation.mapping->pixel_direction(j, i).x))
          observation.b.set(j, i, {NAN, NAN, NAN});
      }
    }
  }

  CcdExtent extent_;
};

}  // namespace

const Instrument& disc_components() {
  static const CcdComponents kInstrument(CcdExtent::Disc);
  return kInstrument;
}

const Instrument& harp_components() {
  static const CcdComponents kInstrument(CcdExtent::Harp);
  return kInstrument;
}

}  // namespace poynting
