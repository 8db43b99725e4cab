#pragma once

#include <functional>

#include "fits/writer.hpp"
#include "instruments/input_file.hpp"
#include "record/info.hpp"
#include "store/draft.hpp"

namespace poynting {

/// Some segments of one record, in the units that the science uses.
struct LoadedRecord {
  template <class Where>
  Field<Where> take(const Segment<Where>& segment) {
    return Field<Where>(std::move(images.at(&segment)));
  }

  RecordInfo info;
  std::map<const SegmentInfo*, Image> images;
};

/// The records that go into one export. They are read one at a time.
struct ExportSource {
  Family family;
  std::string region;                  ///< For names: its number, and its method where the input has several.
  std::string name;                    ///< Of the first record.
  std::vector<const Record*> records;  ///< In order of time. Each has all the segments.
  SegmentList segments;
  Storage precision;  ///< Where a format leaves it open.
  /// Throws a DataError if the record's grid is not that of the first.
  std::function<LoadedRecord(const Record&, const SegmentList&)> load;
};

/// Another program's file format.
struct Format {
  enum class Span { Record, Series };

  std::string_view name;
  int revision;  ///< It rises whenever a change corrects its files.
  Span span;     ///< What one export holds.
  std::vector<Family> families;
  std::string_view wants;  ///< Completes "takes ...", and says how to make such records.
  /// The segments that it needs, given all that some record of the series has.
  SegmentList (*needs)(Family family, const SegmentList& present);
  /// Throws a DataError for records that it cannot hold.
  void (*write)(const ExportSource& source, Draft& draft);
};

const std::vector<const Format*>& formats();

}  // namespace poynting
