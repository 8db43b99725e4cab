#pragma once

#include "fits/time.hpp"
#include "record/search.hpp"
#include "record/segment.hpp"

namespace poynting {

class Instrument;

/// A region without a NOAA number of its own has this plus its HARPNUM.
inline constexpr int kHarpOffset = 100000;

/// How it is known that a file holds its segment's quantity.
enum class Evidence {
  Stated,    ///< By its name or its header.
  Given,     ///< By the user.
  Unstated,  ///< Nothing says so, and nothing says otherwise. Its pixels must fit, and the user is warned.
  Contrary,  ///< It says that it is something else.
};

/// What an instrument makes of one of its files.
struct Identity {
  const SegmentInfo* segment = nullptr;  ///< Null for a file that is not used.
  /// The segment that the file would be if the user gave it alone as a map of Br.
  const SegmentInfo* as_lone_map = nullptr;
  Evidence evidence = Evidence::Stated;
  /// Why it is not used, with the cure.
  std::string reason = {};
  /// Whether a user could take it for a map of Br, and so is told when it is passed over.
  bool near_miss = false;
  /// The name of its series, where that is a twin of the instrument's usual one.
  std::string variant = {};
};

/// What a file's name and header say of it.
struct Description : Identity {
  const Instrument* instrument = nullptr;  ///< Null if none claims it.
  int number = 0;                          ///< CGEMNUM
  int harp = 0;
  std::optional<Time> time;  ///< T_REC
  std::uint32_t quality = 0;
  std::uint32_t field_quality = 0;  ///< QUAL_S. A SHARP's QUALITY is that of its line-of-sight record.
  Shape shape;
  int revision = 1;              ///< Of the way in which such a file is read.
  std::string problem;           ///< The cause and the cure, if the file cannot be used.
  bool flat = false;             ///< Whether its grid is Cartesian, or has no coordinates.
  bool passing = false;          ///< Whether the problem may go away while the file stays the same.
  bool blank = false;            ///< Whether the problem is only that it has no data.
  bool timed_by_user = false;    ///< Whether `time` overrules the header.
  bool has_added_words = false;  ///< After the segment in its name. A file without them is preferred.
  /// Equal for two files that hold the same image, however it is stored. Found only for files that share a
  /// slot.
  std::uint64_t version = 0;
  std::uint64_t settings = 0;  ///< For an output record, a hash of the steps that made it.
  std::optional<Time> start;   ///< T_REC0, for a record that was made from a pair.
};

struct InputFile : FoundFile {
  Description about;
  std::string run = {};  ///< The name of its folder, where a report compares runs of one method.
};

/// The file of each segment, for one region at one time.
struct Record {
  Time time;  ///< T_REC
  std::vector<const InputFile*> files;

  /// Segments whose files are there, but are damaged or contradict each other. The user is told of those.
  SegmentList lost = {};

  const InputFile* find(const SegmentInfo& segment) const;
  /// By name, since the family of a damaged file is only a guess.
  bool has_lost(const SegmentInfo& segment) const;
  bool has(const SegmentList& segments) const;
  /// Those of `segments` that the record has.
  SegmentList among(const SegmentList& segments) const;
  std::uint32_t quality() const;
  std::uint32_t field_quality() const;
};

/// Whether QUALITY says that the record has no data.
constexpr bool lacks_data(std::uint32_t quality) { return quality >> 31U != 0; }

}  // namespace poynting
