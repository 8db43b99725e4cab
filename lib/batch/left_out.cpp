#include "batch/left_out.hpp"

#include "store/left_out.hpp"

namespace poynting {

LeftOut left_out_before(const Series& series) {
  std::set<std::string> folders;
  for (const Record& record : series.records) {
    if (!record.files.empty())
      folders.insert(record.files[0]->path.substr(0, record.files[0]->path.rfind('/') + 1) + ".");
  }
  LeftOut all;
  for (const std::string& folder : folders) all.merge(read_left_out(OutputFolder(folder), series.number));
  if (series.family != Family::Output)
    std::erase_if(all, [&](const auto& entry) { return series.find(entry.first) != nullptr; });
  return all;
}

void remember_left_out(const Plan& plan, const std::vector<const Task*>& done,
                       const std::vector<const Task*>& failed, const OutputFolder& folder,
                       const BatchOptions& options) {
  std::map<int, LeftOut> found;
  for (const Note& note : plan.notes) {
    const auto time = note.time ? note.time : note.named_time;
    if (note.omission && note.region && time) found[*note.region].emplace(*time, *note.omission);
  }
  // One shard does not know what the others have found in the pixels, so it vouches only for the records of
  // its own results.
  std::map<int, std::set<Time>> used;
  for (const Task* task : done) {
    if (task->region())
      used[*task->region()].insert(
          {task->pair ? task->pair->first : task->time, task->pair ? task->pair->second : task->time});
  }
  // A pair's failure is remembered until it succeeds, or is no longer planned.
  std::set<std::pair<int, Time>> unsettled;
  for (const Task& task : plan.tasks) unsettled.emplace(task.region().value_or(0), task.time);
  for (const Task* task : done) unsettled.erase({task->region().value_or(0), task->time});
  std::multimap<int, Time> failures;
  for (const Task* task : failed) {
    if (task->pair) failures.emplace(task->region().value_or(0), task->time);
  }
  for (const auto& entry : plan.kept_records) {
    const int region = entry.first;
    const std::set<Time>& kept = entry.second;
    update_left_out(folder, region, [&](LeftOut& records) {
      std::erase_if(records, [&](const auto& record) {
        if (record.second == Omission::Failed)
          return options.in_range(record.first) && !unsettled.contains({region, record.first});
        return used[region].contains(record.first) ||
               (options.shard.count == 1 && options.in_range(record.first) && kept.contains(record.first));
      });
      for (const auto& [time, omission] : found[region]) {
        if (!kept.contains(time)) records[time] = omission;
      }
      for (auto [failure, end] = failures.equal_range(region); failure != end; ++failure)
        records[failure->second] = Omission::Failed;
    });
  }
}

}  // namespace poynting
