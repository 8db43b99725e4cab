#pragma once

#include "record/segments.hpp"
#include "steps/output_record.hpp"

namespace poynting {

inline const Declaration kMatching{{"match", 1}, "BOUNDARY-MATCHING", "poynting match"};

/// The record whose E along the boundary is to be matched.
struct Model {
  const Series* series;
  const Record* record;

  const EdgeSegments& field() const {
    return series->family == Family::Nudge ? segments::kNudge.h : segments::kElectric.h;
  }
};

/// Without a model, E along the boundary becomes 0.
OutputRecord matched(RecordReader& reader, std::optional<Model> model);

}  // namespace poynting
