#pragma once

#include "steps/input_series.hpp"

namespace poynting {

/// B on the photosphere, from any kind of record.
struct FieldMap {
  RecordInfo info;
  /// One of these two holds it. `staggered.h` is empty where only Br was asked for.
  std::shared_ptr<const CornerVector> corners;
  MagneticField staggered;
  std::optional<Field<Cell>> br_rate;  ///< Of an output record, unmasked.

  /// Pads a map on corners as pdfi does, and moves it to the staggered grid. Where a value is missing, so are
  /// those that are made from it.
  void stagger(const Settings& settings, bool with_padding);
  /// Makes missing values 0.
  void fill_missing();
};

/// Which field of an output record counts.
enum class Moment { Middle, End };
enum class Components { Radial, All };

/// The records of one series as maps of B. Safe to share among threads.
class FieldMaps {
 public:
  /// The families that it can read, in order of preference.
  static std::vector<Family> families();
  static void note_reads(Plan& plan, Components components);

  FieldMaps(const Series& series, const Settings& settings, Components components, Moment moment,
            const std::shared_ptr<RecordCaches>& caches, Plan& plan);

  const Series& series() const { return series_; }
  int size() const { return static_cast<int>(records_.size()); }
  const Record& record(int k) const { return *records_[k]; }
  const std::string& path(int k) const;
  /// About the size of the padded grid.
  Shape cells(int k) const;
  /// About how many bytes loading it takes.
  double memory(int k) const {
    return observations_ ? observations_->memory(k) : 8.0 * 4 * static_cast<double>(cells(k).size());
  }
  /// Named for the family, with record k as its anchor and its input.
  Task task(Family family, int k, const std::string& maker) const;
  void depend(Task& task, int k) const;
  FieldMap load(int k) const;

 private:
  SegmentList segments(const Record& record) const;

  const Series& series_;
  const Settings& settings_;
  Components components_;
  Moment moment_;
  std::optional<InputSeries> observations_;
  std::vector<const Record*> records_;
};

}  // namespace poynting
