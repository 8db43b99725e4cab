#pragma once

#include "steps/input_series.hpp"

namespace poynting {

inline const Declaration kSynthesis{{"synth", 1},
                                    "SYNTHESIS",
                                    "poynting synth",
                                    {"synth.", "uncertainty.radial", "uncertainty.horizontal"},
                                    30};

/// The records of `poynting synth`, and their true field.
class SyntheticSeries {
 public:
  explicit SyntheticSeries(const Settings& settings);

  Time time(double index) const;
  bool swings() const { return rings_.swings(); }
  Shape padded_cells() const { return padding_.around(frame_.cells()); }
  Metrics write_record(Draft& draft, int k) const;
  /// Halfway between records k and k + 1, on the grid of their output record.
  Metrics write_truth(Draft& draft, int k) const;

 private:
  RecordInfo info(int k) const;

  const Settings& settings_;
  const SynthSettings& synth_;
  Frame frame_;
  Padding padding_;
  Vec3 observer_;
  EmergingRings rings_;
};

}  // namespace poynting
