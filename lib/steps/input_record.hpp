#pragma once

#include "catalog/record_reader.hpp"
#include "clean/change.hpp"
#include "grid/snapshot.hpp"
#include "prep/observation.hpp"
#include "resume/declaration.hpp"
#include "store/draft.hpp"

namespace poynting {

inline const Declaration kPadding{{"pad", 1}, "PADDING", "poynting pad", {"pad."}};

/// A cgem.pdfi_input record in memory.
struct InputRecord {
  RecordInfo info;
  Snapshot data;
  /// An observed record has these in place of `data` until it is remapped. The second may be null.
  std::shared_ptr<const Observation> observation = {};
  std::shared_ptr<const PixelVector> unflipped = {};
  std::shared_ptr<const Thumbnail> thumbnail = {};  ///< Of the field before it was cleaned.
  /// With this, a record need not hold its line of sight while it waits in a long window.
  std::function<CornerVector()> find_sight = {};
};

/// The segments that give a record's Doppler velocity and its direction. Empty if it has none. A Cartesian
/// record may leave out the line of sight, which is then vertical, or give the vertical velocity.
SegmentList doppler_segments(const Record& record);

/// Reads these segments, which the record has. Components of B that are not among them are 0.
InputRecord read_input(const Series& series, const Record& record, const SegmentList& segments,
                       const ReadOptions& options);
/// The corners that have B, but lack the Doppler data that the others have.
std::int64_t count_without_doppler(const Snapshot& data);
void write_input(Draft& draft, const InputRecord& record, WriteOptions options);

/// A padded record is returned as it is.
InputRecord padded(InputRecord record, const Settings& settings);
InputRecord unpadded(InputRecord record);
/// The padding of a grid on corners: none for one that goes round the Sun.
Padding padding_for(const Frame& frame, int guess);

}  // namespace poynting
