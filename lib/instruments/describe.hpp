#pragma once

#include "fits/header.hpp"
#include "fits/time.hpp"
#include "record/segment.hpp"

namespace poynting {

/// A region without a NOAA number of its own has this plus its HARPNUM.
inline constexpr int kHarpOffset = 100000;

/// What a file's name and header say of it.
struct Description {
  const SegmentInfo* segment = nullptr;  ///< Null for an unrelated file.
  /// The segment that the file would be if the user gave it alone as a map of Br.
  const SegmentInfo* as_lone_map = nullptr;
  int number = 0;  ///< CGEMNUM
  int harp = 0;
  std::optional<Time> time;  ///< T_REC
  std::uint32_t quality = 0;
  Shape shape;
  std::uint64_t fingerprint = 0;  ///< It changes when the contents do.
  std::string problem;            ///< The cause and the cure, if the file cannot be used.
  bool flat = false;              ///< Whether its grid is Cartesian, or has no coordinates.
  bool passing = false;           ///< Whether the problem may go away while the file stays the same.
  bool timed_by_user = false;     ///< Whether `time` overrules the header.
};

/// Reads only the header of a file that has a DATASUM. Never throws for a bad file.
Description describe(const std::string& path);
/// The same for a file that the user says is this segment.
Description describe_as(const std::string& path, const SegmentInfo& segment);
/// Reads the whole file, and notes a problem if its checksums fail.
void verify_contents(const std::string& path, Description& description);

}  // namespace poynting
