#pragma once

#include "steps/input_series.hpp"

namespace poynting {

/// What the stages share that turn each record into an input record.

/// Completes the task for record k, and returns what makes its record, or nothing to drop the task.
using RecordFactory =
    std::function<std::function<InputRecord()>(const InputSeries& source, int k, Task& task)>;

struct Conversion {
  const Declaration& step;  ///< Its name is that of the stage.
  std::vector<Family> families;
  Parts parts;
  std::string arguments = {};
};

void plan_conversion(const PlanInput& input, Plan& plan, const Conversion& conversion,
                     const RecordFactory& maker);

/// Scales a task's estimates from one shape to another.
void resize(Task& task, Shape from, Shape to);

inline constexpr const char* kWantsInput = "input records ('poynting prep' makes them from HMI's)";

}  // namespace poynting
