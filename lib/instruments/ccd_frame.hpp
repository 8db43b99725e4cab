#pragma once

#include "instruments/magnetograph.hpp"
#include "record/segments.hpp"

namespace poynting {

/// The segments of a Stokes inversion, on the pixels of the CCD.
namespace ccd {

inline constexpr SegmentInfo kStrength{Family::Observed, "field", segments::kGauss, "Field strength",
                                       segments::kStrongestField};
inline constexpr SegmentInfo kInclination{Family::Observed, "inclination", segments::kDegrees, "Inclination",
                                          181};
inline constexpr SegmentInfo kAzimuth{Family::Observed, "azimuth", segments::kDegrees, "Azimuth", 720};
inline constexpr SegmentInfo kStrengthError{Family::Observed, "field_err", segments::kGauss,
                                            "Standard deviation of the field strength"};
inline constexpr SegmentInfo kInclinationError{Family::Observed, "inclination_err", segments::kDegrees,
                                               "Standard deviation of the inclination"};
inline constexpr SegmentInfo kAzimuthError{Family::Observed, "azimuth_err", segments::kDegrees,
                                           "Standard deviation of the azimuth"};
inline constexpr SegmentInfo kDisambig{Family::Observed, "disambig", segments::kNumber,
                                       "Disambiguation bits"};
inline constexpr SegmentInfo kConfidence{Family::Observed, "conf_disambig", segments::kNumber,
                                         "Confidence in the azimuth"};
inline constexpr SegmentInfo kDoppler{Family::Observed,
                                      "vlos_mag",
                                      {"cm/s", 100, Dimension::Speed},
                                      "Doppler velocity",
                                      segments::kFastestFlow};

}  // namespace ccd

/// An instrument whose segments lie on the pixels of the CCD, whatever they say of B.
class CcdImager : public Magnetograph {
 public:
  std::string_view series() const override { return "hmi.ccd"; }
  int revision(const Candidate& file) const override;
  void repair(TidyWcs& map, const SegmentInfo& segment) const override;
  bool follows(const PatchRequest& patch) const override { return patch.centre.has_value(); }
  Shape expected_corners(Shape image, const PatchRequest& patch) const override;
  Frame frame_for(const Header& header, Shape image, Time observed, const PatchRequest& patch) const override;
  double reading_memory(int records, Shape image, Shape corners) const override;

 protected:
  Observation observe(const Record& record, const SegmentList& segments, const SegmentImage& first,
                      const PatchRequest& patch, MappingCache& mappings, RecordInfo& info) const override;
  virtual CcdPointing pointing(const Header& header, const PatchRequest& patch,
                               Provenance& provenance) const = 0;
  /// Fills in B and its errors, once the camera and the mapping are there.
  virtual void fill(Observation& observation, const Camera& camera, const Record& record,
                    const PixelSource& pixels) const = 0;
};

/// Reads the segments of a Stokes inversion, and turns the field to heliographic components.
class CcdMagnetograph : public CcdImager {
 public:
  SegmentList segments() const override;
  SegmentRoles roles() const override;

  /// With the azimuth disambiguated once.
  CcdField field_of(const PixelSource& pixels, const std::string& azimuth_path) const;

 protected:
  /// The bit of disambig, as a value, that adds 180 degrees to the azimuth. 0 if that is already done.
  virtual unsigned turning_bit() const = 0;
  CcdPointing pointing(const Header& header, const PatchRequest& patch,
                       Provenance& provenance) const override;
  void fill(Observation& observation, const Camera& camera, const Record& record,
            const PixelSource& pixels) const override;
};

}  // namespace poynting
