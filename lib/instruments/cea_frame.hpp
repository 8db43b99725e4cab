#pragma once

#include "instruments/magnetograph.hpp"
#include "record/segments.hpp"

namespace poynting {

/// The segments of a patch in the JSOC's oblique cylindrical equal-area projection.
namespace cea {

inline constexpr SegmentInfo kBr{Family::Observed, "Br", segments::kGauss, "Radial field",
                                 segments::kStrongestField};
inline constexpr SegmentInfo kBp{Family::Observed, "Bp", segments::kGauss, "Westward field",
                                 segments::kStrongestField};
inline constexpr SegmentInfo kBt{Family::Observed, "Bt", segments::kGauss, "Southward field",
                                 segments::kStrongestField};
inline constexpr SegmentInfo kBrError{Family::Observed, "Br_err", segments::kGauss,
                                      "Standard deviation of Br"};
inline constexpr SegmentInfo kBpError{Family::Observed, "Bp_err", segments::kGauss,
                                      "Standard deviation of Bp"};
inline constexpr SegmentInfo kBtError{Family::Observed, "Bt_err", segments::kGauss,
                                      "Standard deviation of Bt"};
inline constexpr SegmentInfo kDoppler{Family::Observed, "Dopplergram", segments::kMetresPerSecond,
                                      "Doppler velocity", segments::kFastestFlow};
inline constexpr SegmentInfo kConfidence{Family::Observed, "conf_disambig", segments::kNumber,
                                         "Confidence in the azimuth"};

inline const SegmentList kComponents{&kBr, &kBp, &kBt, &kBrError, &kBpError, &kBtError};

/// Components that are not given are 0.
PixelVector field_of(const PixelSource& pixels);
PixelVector errors_of(const PixelSource& pixels);

}  // namespace cea

/// Reads such patches. Their components are already heliographic.
class CeaMagnetograph : public Magnetograph {
 public:
  SegmentList segments() const override;
  SegmentRoles roles() const override;
  Frame frame_for(const Header& header, Shape image, Time observed, const PatchRequest& patch) const override;
  double reading_memory(int records, Shape image, Shape corners) const override;

 protected:
  Observation observe(const Record& record, const SegmentList& segments, const SegmentImage& first,
                      const PatchRequest& patch, MappingCache& mappings, RecordInfo& info) const override;
};

}  // namespace poynting
