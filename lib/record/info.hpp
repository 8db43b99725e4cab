#pragma once

#include "fits/header_time.hpp"
#include "grid/frame.hpp"
#include "record/kept_keywords.hpp"
#include "record/provenance.hpp"

namespace poynting {

/// The version of the records' layout, in the keyword POYNTFMT.
inline constexpr int kRecordFormat = 2;

/// What all segments of a record have in common.
struct RecordInfo {
  int number = 0;
  Time t_rec;
  Time t_obs;
  std::uint32_t quality = 0;
  std::uint32_t field_quality = 0;  ///< QUAL_S
  std::int64_t bad_pixels = 0;
  Frame frame;
  double reference_x = 0;  ///< CRVAL1, as it was read.
  Padding padding;
  /// Keywords that go on to every later stage: the observer's position, and how a pair was solved.
  Header carried;
  Provenance provenance;
  KeptKeywords kept;

  /// All but the frame, the number and T_REC, which come from elsewhere.
  void read(const std::string& path, const Header& header);
  /// All but the coordinates, which differ from segment to segment.
  Header header() const;
};

/// Of the record halfway between two, with the keywords that name both.
RecordInfo between(const RecordInfo& before, const RecordInfo& after);
/// T_OBS1 - T_OBS0 of such a record. Throws a DataError unless that is positive.
double interval_of(const RecordInfo& info);

}  // namespace poynting
