#pragma once

#include "base/cache.hpp"
#include "instruments/instrument.hpp"
#include "instruments/segment_image.hpp"
#include "prep/cea.hpp"
#include "prep/observation.hpp"
#include "record/info.hpp"

namespace poynting {

/// The part that each segment of an observed record plays.
struct SegmentRoles {
  SegmentList field;  ///< The first is the one whose keywords count.
  SegmentList doppler;
  SegmentList confidence;
  SegmentList errors;
  /// Those of `field` that Br alone needs.
  SegmentList radial;
};

/// The patch that the user wants cut out. The first three are given together, or not at all.
struct PatchRequest {
  std::optional<std::vector<double>> centre;  ///< Carrington longitude and latitude, in degrees.
  std::optional<Time> reference_time;
  std::optional<std::vector<int>> size;  ///< Width and height.
  std::optional<double> ccd_angle;       ///< The CROTA2 of images before a tool turned them.
};

struct ObservedRecord {
  RecordInfo info;
  Observation observation;
};

/// Gives the pixels of a segment within a window that is known to it, or an empty image if there is no such
/// file.
using PixelSource = std::function<Image(const SegmentInfo&)>;

/// The records of a series may share one projection.
using MappingCache = Cache<CeaImage, Mapping>;

/// An instrument that gives the vector field on its own pixels. Its segments are of Family::Observed.
class Magnetograph : public Instrument {
 public:
  /// Such as hmi.sharp_cea_720s.
  virtual std::string_view series() const = 0;
  virtual SegmentRoles roles() const = 0;
  std::span<const QualityBit> quality_bits() const override { return hmi_quality_bits(); }
  /// Whether its images show no region of their own, so that the user must choose one.
  virtual bool needs_patch() const { return false; }
  /// Whether its Doppler and confidence segments are files that another instrument claims, of the same HARP
  /// and time.
  virtual bool borrows_doppler_data() const { return false; }
  /// Whether this patch takes the place of its own region, and follows the rotation.
  virtual bool follows(const PatchRequest& /*patch*/) const { return false; }
  /// About the size of the input record that an image of this shape gives.
  virtual Shape expected_corners(Shape image, const PatchRequest& /*patch*/) const { return image; }
  /// The grid of the input record that an image with this header gives.
  virtual Frame frame_for(const Header& header, Shape image, Time observed,
                          const PatchRequest& patch) const = 0;
  /// About how many bytes reading so many records takes, whose images and corners have these shapes.
  virtual double reading_memory(int records, Shape image, Shape corners) const = 0;

  /// Reads these segments, which the record has. Components of B that are not among them are 0.
  ObservedRecord read(const Record& record, const SegmentList& segments, const PatchRequest& patch,
                      MappingCache& mappings) const;

  /// The pixels of `image` that lie in a window of `first`. Throws a FileError if the two do not share a
  /// grid.
  Image read_aligned(const SegmentImage& image, const SegmentImage& first, Window window,
                     Provenance& provenance) const;

 protected:
  /// Whether the segments of a record may be different windows of one grid.
  virtual bool mixes_sizes() const { return false; }
  /// A window of each segment, on the threads of the current ThreadPool.
  std::map<const SegmentInfo*, Image> read_windows(const Record& record, const SegmentList& segments,
                                                   const SegmentImage& first, Window window,
                                                   Provenance& provenance) const;
  /// `first` is the image of the first segment. A DataError needs no file's name.
  virtual Observation observe(const Record& record, const SegmentList& segments, const SegmentImage& first,
                              const PatchRequest& patch, MappingCache& mappings, RecordInfo& info) const = 0;
};

/// Identity::variant, for an instrument whose usual series are these.
std::string variant_of(const Candidate& file, std::initializer_list<std::string_view> usual);

/// The keywords of a record, from one of its files. The region's number is left to the series.
RecordInfo observed_info(const Record& record, const SegmentImage& image);
Observer observer_in(const Header& header, bool with_velocity);
Viewpoint viewpoint_of(const Header& header, const Frame& frame, bool with_velocity);

}  // namespace poynting
