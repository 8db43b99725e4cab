#pragma once

#include <memory>

#include "store/index.hpp"

namespace poynting {

/// The newest readable file of each segment, for one region at one time.
struct Record {
  Time time;  ///< T_REC
  std::vector<const InputFile*> files;

  const InputFile* find(const SegmentInfo& segment) const;
  bool has(const SegmentList& segments) const;
  /// Those of `segments` that the record has.
  SegmentList among(const SegmentList& segments) const;
  std::uint32_t quality() const;
  /// Of the contents of those of `segments` that the record has.
  std::uint64_t fingerprint(const SegmentList& segments) const;
};

struct Series {
  Family family = Family::Unknown;
  int number = 0;  ///< CGEMNUM
  int harp = 0;
  std::vector<Record> records;  ///< In order of time.

  bool any_has(const SegmentList& segments) const;
  /// The commonest spacing of T_REC in seconds, the smaller in a tie. 0 for a single record.
  double commonest_spacing() const;
  /// Such as "cgem.pdfi_input 11158".
  std::string label() const;
};

struct BrokenFile {
  const InputFile* file;
  bool replaced = false;  ///< Whether a readable copy stands in for it.
};

/// Files sorted into series and records. It points into the list that it was made from.
struct Catalog {
  explicit Catalog(const std::vector<InputFile>& files);

  std::vector<Series> series;
  std::vector<BrokenFile> broken;
  std::vector<const InputFile*> unrelated;
};

/// Whether QUALITY says that the record has no data.
constexpr bool lacks_data(std::uint32_t quality) { return quality >> 31U != 0; }

}  // namespace poynting
