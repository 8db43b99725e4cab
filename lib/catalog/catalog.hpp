#pragma once

#include <set>

#include "instruments/magnetograph.hpp"

namespace poynting {

struct Series {
  Family family = Family::Input;
  const Magnetograph* magnetograph = nullptr;  ///< Of an observed series.
  int number = 0;                              ///< CGEMNUM
  int harp = 0;
  std::vector<Record> records;  ///< In order of time.

  std::string variant = {};  ///< The name of a twin of the instrument's usual series, or a method but PDFI.
  /// The times that stand in the names of files whose headers cannot be read.
  std::set<Time> unreadable = {};
  std::string run = {};  ///< That of its files.

  /// Whether a record or an unreadable file lies between these times.
  bool has_any_between(Time start, Time end) const;
  bool any_has(const SegmentList& segments) const;
  std::set<Time> times() const;
  /// Null if it has no record at this time.
  const Record* find(Time time) const;
  /// Such as cgem.pdfi_input.
  std::string_view name() const;
  /// Such as "cgem.pdfi_input 11158".
  std::string label() const;
};

struct BrokenFile {
  const InputFile* file;
  bool replaced = false;  ///< Whether a readable copy stands in for it.
};

/// Two different files for one segment of one record.
struct Rivals {
  const InputFile* first;
  const InputFile* second;
};

/// Those whose `version` a Catalog needs.
std::vector<InputFile*> files_sharing_slots(std::vector<InputFile>& files);

/// Where folders hold different results of one method for one record, or results of different settings, this
/// gives each folder's files a `run`. A file's folder is the input that it was found in, or else the one that
/// holds it. The versions must be known.
void tell_runs_apart(std::vector<InputFile>& files, const std::vector<std::string>& inputs);

/// The name of the run's folder, where that has letters outside ASCII. Otherwise `label`.
std::string readable_label(const Series& series, const std::string& label);
/// The place of the first of the inputs that leads to the series.
std::size_t place_among(const Series& series, const std::vector<std::string>& inputs);

/// Files sorted into series and records. It points into the list that it was made from.
struct Catalog {
  explicit Catalog(const std::vector<InputFile>& files);

  std::vector<Series> series;
  std::vector<BrokenFile> broken;
  std::vector<const InputFile*> unrelated;
  /// Readable files whose slot went to another, or to none.
  std::vector<const InputFile*> spare;
  /// Neither is used.
  std::vector<Rivals> conflicts;
  /// The first is a later download of the second, and is used.
  std::vector<Rivals> superseded;
  /// The second has words added to its name. The first is used.
  std::vector<Rivals> derived;
};

}  // namespace poynting
