#pragma once

#include "catalog/cadence.hpp"
#include "catalog/catalog.hpp"

namespace poynting {

/// Names a record in messages.
std::string label_of(const Series& series, const Record& record);

/// The usable records of a series, and which of them are neighbours.
class Timeline {
 public:
  Timeline(const Series& series, std::vector<const Record*> usable, std::optional<double> cadence);

  int size() const { return static_cast<int>(records_.size()); }
  const Record& operator[](int k) const { return *records_[k]; }
  /// In seconds. 0 where a single record leaves it open.
  double cadence() const { return cadence_.seconds; }
  /// The record one cadence earlier, or later.
  std::optional<int> before(int k) const { return nearest(records_[k]->time + -cadence(), k); }
  std::optional<int> after(int k) const { return nearest(records_[k]->time + cadence(), k); }
  /// Whether record k has no successor, although the series goes on for more than a cadence.
  bool gap_follows(int k) const { return !after(k) && records_.back()->time - records_[k]->time > cadence(); }
  bool contains(Time time) const;

 private:
  std::optional<int> nearest(Time time, int other_than) const;

  std::vector<const Record*> records_;
  Cadence cadence_;
};

}  // namespace poynting
