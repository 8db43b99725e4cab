#include "resume/stored_results.hpp"

namespace poynting {

Receipt StoredResults::receipt_for(const Task& task) const {
  return {inventory_.recipe_of(task), {}, {}, task.pair, {}, task.time, {request_}};
}

bool StoredResults::stands(Receipt& receipt, const Task& task) const {
  const Recipe wanted = inventory_.recipe_of(task);
  if (receipt.format == 1 && !migration_.upgrade(receipt, task, wanted)) return false;
  // Looking at the old inputs may read them, so it is left out where nothing has changed.
  const InputChange input = receipt.recipe.satisfies(wanted) || !receipt.recipe.includes(wanted)
                                ? InputChange::None
                                : inventory_.change_of(receipt.recipe);
  const Event event =
      event_of(WantedResult{receipt.recipe, wanted, receipt.serves(request_), task.whole_series, input});
  return rule_for(event).action == Action::Keep;
}

std::optional<Result> StoredResults::finished(const Task& task) const {
  auto receipt = read_receipt(folder_, task.name);
  if (!receipt || !stands(*receipt, task)) return {};
  bool amended = !receipt->serves(request_);
  if (amended) receipt->requests.push_back(request_);
  for (StoredFile& file : receipt->files) {
    const FileState state = state_of(folder_, file);
    const bool damaged = state == FileState::Missing || state == FileState::Altered;
    if (rule_for(damaged ? Event::FilesDamaged : Event::Unchanged).action != Action::Keep) return {};
    if (state != FileState::Copied) continue;
    // With the new time noted, the next run need not read the file again.
    file.modified = status_of(folder_.file(file.name)).value_or(FileStatus{}).modified;
    amended = true;
  }
  if (const Lock idle = amended && !options_.dry_run ? folder_.try_lock(task.name) : nullptr)
    folder_.write_state(receipt_file(task.name), format_receipt(*receipt));
  return Result{
      task.name, task.time, Status::UpToDate, std::move(receipt->metrics), {}, std::move(receipt->warnings)};
}

bool StoredResults::is_ours(const Receipt& receipt) const {
  return receipt.format == 1 ? migration_.is_ours(receipt) : receipt.serves(request_);
}

bool StoredResults::displaces(const Task& task, const std::optional<Receipt>& old) const {
  if (old && task.whole_series) {
    std::set<Time> times;
    for (const Source& source : task.sources) times.insert(source.record->time);
    const auto is_left_out = [&](const InputFingerprint& input) { return !times.contains(input.time); };
    if (std::any_of(old->recipe.inputs.begin(), old->recipe.inputs.end(), is_left_out)) return true;
  }
  // A table or a page that sums up the folder is no result of its own.
  const bool sums_up = task.sources.empty() && task.time == Time{} && task.recipe.given.empty();
  return old && !options_.force && !sums_up && !old->serves(request_) &&
         old->recipe.maker == task.recipe.maker &&
         (old->format > 1 || old->recipe.settings != task.recipe.settings || old->pair != task.pair);
}

InputChange StoredResults::change_of(const std::string& name, const Receipt& receipt) const {
  return receipt.format == 1 ? migration_.change_of(name, receipt) : inventory_.change_of(receipt.recipe);
}

}  // namespace poynting
