#pragma once

#include <functional>

#include "base/error.hpp"
#include "catalog/discovery.hpp"
#include "catalog/record_reader.hpp"
#include "record/omission.hpp"
#include "resume/task.hpp"

namespace poynting {

enum class Severity {
  Remark,  ///< What the user asked for.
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
  std::optional<int> region = {};
  std::optional<Time> named_time = {};  ///< A guess at the time, which never drops the note.
  std::optional<Omission> omission =
      {};  ///< If it says why the record of that region and time has no result.
};

/// What a stage would do with the input.
struct Plan {
  std::vector<Task> tasks;
  std::vector<Note> notes;
  int usable_records = 0;
  /// The times of the records that nothing is known against, for each region whose list of omissions the
  /// folder keeps.
  std::map<int, std::set<Time>> kept_records;
  /// A damaged file of one of these segments is an error, and of any other a warning.
  SegmentList reads;
  /// Whether to do nothing at all, rather than a part, when the disk cannot hold the whole.
  bool all_must_fit = false;
  /// Each is told how many tasks will run at once.
  std::vector<std::function<void(int)>> caches;
  /// Gives the warnings that only this run's results together show. They come in the order of the tasks.
  std::function<std::vector<Note>(const std::vector<std::pair<const Task*, const Result*>>&)> review;
  /// Makes further tasks from the results of all these, other shards' included.
  std::function<std::vector<Task>(const std::vector<Result>&)> conclude;
};

/// What one command puts into the batch loop.
struct Stage {
  /// What the user can change in its results, beyond how records are read, paired and written.
  struct Scope {
    Steps steps = {};            ///< All that it may take.
    std::string arguments = {};  ///< From the command line.
  };
  std::string name;
  std::string wants;  ///< Completes "this command needs ...".
  std::function<void(const PlanInput&, Plan&)> plan;
  Scope scope = {};
  InputKind input = InputKind::Records;
  bool writes_records = true;
};

}  // namespace poynting
