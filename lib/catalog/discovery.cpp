#include "catalog/discovery.hpp"

#include "base/error.hpp"
#include "instruments/simulation.hpp"
#include "record/segments.hpp"
#include "store/regions.hpp"
#include "store/withdrawn.hpp"

namespace poynting {
namespace {

/// A file whose name gives no segment counts as a map of Br if it is the only one, or if the user says so.
void adopt_maps(std::vector<InputFile>& files, MapQuantity quantity) {
  const bool lone = files.size() == 1;
  for (InputFile& file : files) {
    Description& about = file.about;
    if (about.as_lone_map == nullptr) continue;
    const bool contrary = about.evidence == Evidence::Contrary;
    const bool given = quantity == MapQuantity::Br && (lone || !contrary);
    if (given) about.evidence = Evidence::Given;
    if ((given && about.segment == nullptr) || (lone && (given || !contrary)))
      about.segment = about.as_lone_map;
  }
}

/// The usual cure would not help with a command that reads no single maps.
void explain_unread_maps(std::vector<InputFile>& files) {
  for (InputFile& file : files) {
    std::string& reason = file.about.reason;
    if (file.about.segment == nullptr && file.about.as_lone_map != nullptr)
      reason = reason.substr(0, reason.find(';')) +
               "; give whole records, in files whose names end in their segment, such as .Br.fits, .Bp.fits "
               "and .Bt.fits. "
               "Only potential, trace and nudge read a single map of Br";
  }
}

}  // namespace

Discovery::Discovery(const BatchOptions& options, const Settings& settings, InputKind kind)
    : options_(options), settings_(settings), kind_(kind) {
  const Unpacking unpacking = options.dry_run ? Unpacking::InMemory : Unpacking::InOutput;
  SearchResult main = search(options.inputs, options.output, unpacking);
  SearchResult model = search(options.model, options.output, unpacking);
  other_file_ = std::move(main.other_file);
  found_ = std::move(main.files);
  found_model_ = std::move(model.files);
  problems_ = std::move(main.problems);
  problems_.insert(problems_.end(), model.problems.begin(), model.problems.end());
  std::set<std::string> folders(options.inputs.begin(), options.inputs.end());
  for (const auto* files : {&found_, &found_model_}) {
    for (const FoundFile& file : *files) folders.insert(file.path.substr(0, file.path.rfind('/') + 1) + ".");
  }
  for (const std::string& folder : folders) withdrawn_.merge(withdrawn_records(OutputFolder(folder)));
}

void Discovery::describe(const OutputFolder* folder) {
  folder_ = folder;
  if (folder != nullptr && !options_.force) index_.load(*folder);
  files_ = index_.describe_all(std::move(found_));
  model_files_ = index_.describe_all(std::move(found_model_));
  if (kind_ != InputKind::None) add_listed_records();
  for (auto* files : {&files_, &model_files_}) {
    if (kind_ == InputKind::RecordsOrMap && settings_.listed_records.empty())
      adopt_maps(*files, settings_.read.map_quantity);
    if (kind_ != InputKind::RecordsOrMap) explain_unread_maps(*files);
    std::vector<InputFile*> rivals = files_sharing_slots(*files);
    std::erase_if(rivals, [](const InputFile* file) { return file->about.version != 0; });
    parallel_for(static_cast<int>(rivals.size()), [&](int k) { find_version(*rivals[k]); });
    for (const InputFile* file : rivals) index_.update(*file);
  }
  if (kind_ == InputKind::Runs) tell_runs_apart(files_, options_.inputs);
  save_index();
}

void Discovery::add_listed_records() {
  std::vector<InputFile> listed;
  std::set<std::pair<std::uint64_t, std::uint64_t>> identities;
  std::set<Time> times;
  for (const ListedRecord& record : settings_.listed_records) {
    if (!times.insert(record.time).second)
      throw UsageError("cartesian.records has the time {} twice; keep one", jsoc_time(record.time));
    for (const auto& [component, path] : record.files) {
      InputFile file{{path, status_of(path).value_or(FileStatus{})},
                     describe_as(path, *cartesian_segment(component))};
      file.about.time = record.time;
      file.about.timed_by_user = true;
      identities.insert(file.status.identity);
      listed.push_back(std::move(file));
    }
  }
  std::erase_if(files_, [&](const InputFile& file) { return identities.contains(file.status.identity); });
  files_.insert(files_.end(), listed.begin(), listed.end());
}

Catalog Discovery::catalog() const {
  Catalog catalog(files_);
  const bool saves = folder_ != nullptr && !options_.dry_run;
  const Lock lock = saves ? folder_->lock(RegionNumbers::kLockName) : nullptr;
  RegionNumbers numbers = folder_ != nullptr ? RegionNumbers(*folder_) : RegionNumbers();
  for (Series& series : catalog.series) {
    if (series.magnetograph != nullptr && series.magnetograph->needs_patch())
      series.number = settings_.prep.number;
    series.number = numbers.claim(series.family, series.number, series.harp);
  }
  if (saves) numbers.save(*folder_);
  return catalog;
}

bool Discovery::mark_unusable(const FileError& error) {
  bool changed = false;
  for (auto* files : {&files_, &model_files_}) {
    for (InputFile& file : *files) {
      if (file.path != error.path() || !file.about.problem.empty()) continue;
      file.about.problem = error.reason();
      file.about.passing = error.fault() == Fault::Passing || file.about.timed_by_user;
      file.about.blank = error.fault() == Fault::Blank;
      index_.update(file);
      changed = true;
    }
  }
  return changed;
}

void Discovery::save_index() {
  if (folder_ != nullptr && !options_.dry_run) index_.save(*folder_);
}

OverwritePolicy Discovery::overwrite_policy(const SegmentList& reads) const {
  std::set<Family> families;
  for (const SegmentInfo* segment : reads) families.insert(segment->family);
  OverwritePolicy policy{options_.force, {}};
  for (const auto* files : {&files_, &model_files_}) {
    for (const InputFile& file : *files) {
      const SegmentInfo* segment = file.about.segment;
      if (reads.empty() || (segment != nullptr && families.contains(segment->family)))
        policy.inputs.insert(file.status.identity);
    }
  }
  return policy;
}

}  // namespace poynting
