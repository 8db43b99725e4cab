#pragma once

#include <memory>

#include "instruments/magnetograph.hpp"

namespace poynting {

struct Series {
  Family family = Family::Input;
  const Magnetograph* magnetograph = nullptr;  ///< Of an observed series.
  int number = 0;                              ///< CGEMNUM
  int harp = 0;
  std::vector<Record> records;  ///< In order of time.

  bool any_has(const SegmentList& segments) const;
  /// The commonest spacing of T_REC in seconds, the smaller in a tie. 0 for a single record.
  double commonest_spacing() const;
  /// Such as cgem.pdfi_input.
  std::string_view name() const;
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

}  // namespace poynting
