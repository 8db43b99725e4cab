#pragma once

#include "clean/outliers.hpp"
#include "steps/input_record.hpp"

/// Each output record keeps how the field changed over its pair. From those numbers alone, `run` and `report`
/// can name the records that disagree with their neighbours, and no result depends on more records than
/// before.
namespace poynting {

/// Both have thumbnails.
std::optional<Change> change_between(const InputRecord& first, const InputRecord& second);

/// As header keywords, which are its metrics too.
void note_change(const Change& change, Header& header, Metrics& metrics);

struct ChangedPair {
  Time first;
  Time second;
  /// Gives the value of one of those keywords.
  std::function<std::optional<double>(const char*)> keyword;
};

/// The pairs are in order of time. Each warning comes with the time that it is about.
std::vector<std::pair<Time, std::string>> outlier_warnings(int region, const std::vector<ChangedPair>& pairs);

}  // namespace poynting
