#pragma once

#include <functional>

#include "catalog/catalog.hpp"
#include "record/segments.hpp"
#include "resume/declaration.hpp"
#include "settings/batch_options.hpp"
#include "settings/settings.hpp"
#include "store/draft.hpp"
#include "store/index.hpp"

namespace poynting {

enum class Role { Input, Model };

/// Those files of one record that a task reads.
struct Source {
  const Series* series;
  const Record* record;
  SegmentList segments;
  Role role = Role::Input;
  /// For a record that is read whole: the Doppler bias that the user gave, or else 0.
  std::optional<double> bias = {};
};

/// Thrown by a task that finds in the pixels what rules it out, such as an outlier. The index has taken note,
/// so the next plan will not have the task.
class PlanChanged : public std::exception {};

/// One output record, and how to make it.
struct Task {
  std::string name;
  Time time;
  /// The input record that decides the task's shard. Without one, its place in the plan does.
  const Record* anchor = nullptr;
  Recipe recipe;  ///< Without its inputs, which are found from the sources when they are needed.
  std::vector<Source> sources;
  std::optional<std::pair<Time, Time>> pair;
  /// Whether it holds just the records that are there now. A longer one from before is then withdrawn.
  bool whole_series = false;
  double bytes = 0;   ///< About how much it writes.
  double memory = 0;  ///< About how much it needs.
  /// A task has one of these: the first if it writes files. A DataError fails this task alone.
  std::function<Metrics(Draft&)> write;
  std::function<Metrics()> inspect;
  /// After a PlanChanged, it may give a task of the next plan. That one runs at once, while its records are
  /// in memory.
  std::function<std::optional<Task>()> instead;
  Steps steps;

  std::optional<int> region() const {
    return sources.empty() ? std::nullopt : std::optional(sources[0].series->number);
  }
  bool any_source(const std::function<bool(const Source&)>& test) const {
    return std::any_of(sources.begin(), sources.end(), test);
  }
  /// Whether any file that it reads is on a Cartesian grid, or has no coordinates.
  bool is_flat() const {
    return any_source([](const Source& source) {
      return !source.record->files.empty() && source.record->files[0]->about.flat;
    });
  }
  bool reads_doppler_data() const {
    return any_source([](const Source& source) {
      return std::any_of(source.segments.begin(), source.segments.end(), [](const SegmentInfo* segment) {
        return segment->unit.name == segments::kMetresPerSecond.name ||
               segment == &segments::kVerticalVelocity;
      });
    });
  }

  /// Notes the step's revision, and its memory on a grid of this shape.
  void uses(const Declaration& step, Shape shape = {}) {
    if (!step.algorithm.name.empty()) recipe.uses(step.algorithm);
    if (std::find(steps.begin(), steps.end(), &step) == steps.end()) steps.push_back(&step);
    memory += step.memory(shape);
  }
  void uses(const Steps& all, Shape shape = {}) {
    for (const Declaration* step : all) uses(*step, shape);
  }
};

enum class Status { Written, UpToDate, Checked, Planned, Failed };

struct Result {
  std::string name;
  Time time;
  Status status = Status::Planned;
  Metrics metrics;
  std::string message;  ///< Why it failed.
  std::set<std::string> warnings = {};
  bool displaces = false;  ///< Whether a result of other settings had to make way for it.
};

/// All of it outlives the plan.
struct PlanInput {
  const Settings& settings;
  const Catalog& catalog;
  const Catalog& model;
  Index& index;
  const BatchOptions& options;
};

}  // namespace poynting
