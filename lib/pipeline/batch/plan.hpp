#pragma once

#include <functional>

#include "base/error.hpp"
#include "pipeline/batch/algorithms.hpp"
#include "pipeline/batch/options.hpp"
#include "pipeline/settings/settings.hpp"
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

enum class Severity {
  Warning,
  Skipped,  ///< A warning, unless --strict.
  Failed,
  Refused,  ///< Failed, because the data cannot give what the user asked for.
};

struct Note {
  Severity severity;
  std::string message;
  std::optional<Time> time = {};  ///< A note about a time outside --from and --to is dropped.
  /// Whether it only follows from what another note says. It then counts, but is shown only with -v.
  bool follows = false;
};

/// What a stage would do with the input.
struct Plan {
  std::vector<Task> tasks;
  std::vector<Note> notes;
  int usable_records = 0;
  /// A damaged file of one of these segments is an error, and of any other a warning.
  SegmentList reads;
  /// Whether to do nothing at all, rather than a part, when the disk cannot hold the whole.
  bool all_must_fit = false;
  /// Each is told how many tasks will run at once.
  std::vector<std::function<void(int)>> caches;
  /// Makes further tasks from the results of all these, other shards' included.
  std::function<std::vector<Task>(const std::vector<Result>&)> conclude;
};

/// All of it outlives the plan.
struct PlanInput {
  const Settings& settings;
  const Catalog& catalog;
  const Catalog& model;
  Index& index;
};

/// What one command puts into the batch loop.
struct Stage {
  enum class Input {
    Records,
    RecordsOrMap,  ///< A single file of any name counts as a map of Br.
    None,
  };
  /// What the user can change in its results, beyond how records are read, paired and written.
  struct Scope {
    std::vector<std::string_view> settings = {};  ///< Prefixes of keys.
    std::string arguments = {};
  };
  std::string name;
  std::string wants;  ///< Completes "the input has no usable ...".
  std::function<void(const PlanInput&, Plan&)> plan;
  Scope scope = {};
  Input input = Input::Records;
};

}  // namespace poynting
