#pragma once

#include "base/cache.hpp"
#include "fits/reader.hpp"
#include "pipeline/settings/settings.hpp"
#include "prep/cea.hpp"
#include "prep/doppler.hpp"

namespace poynting {

/// From HMI's files and keywords to observations.

struct HmiSegments {
  SegmentList field;  ///< The first is the one whose keywords count.
  SegmentList doppler;
  SegmentList confidence;
  SegmentList errors;
};

HmiSegments hmi_segments(const Series& series);

struct HmiRecord {
  RecordInfo info;
  Observation observation;
};

/// The records of a SHARP series share one projection.
using MappingCache = Cache<CeaImage, Mapping>;

/// Reads these segments, which the record has. Components of B that are not among them are 0.
HmiRecord read_hmi(const Series& series, const Record& record, const SegmentList& segments,
                   const PrepSettings& settings, MappingCache& mappings);

inline constexpr int kFewestBiasPixels = 50;

/// Throws a FileError unless two segments of a record have the same pixels.
void require_same_geometry(const FitsImage& image, const FitsImage& first);
/// The keywords of one of its files.
RecordInfo hmi_info(const Series& series, const Record& record, const FitsImage& image);
/// Records a measured bias, with a warning if it rests on too few pixels.
void note_bias(RecordInfo& info, DopplerBias bias, const std::string& label);

/// Gives the pixels of a segment within a window that is known to it, or an empty image if there is no such
/// file.
using PixelSource = std::function<Image(const SegmentInfo&)>;
/// Fills in B, its errors, the Doppler velocity and the confidence, once the camera and the mapping are
/// there.
void fill_from_ccd(Observation& observation, const Camera& camera, const PixelSource& pixels);

}  // namespace poynting
