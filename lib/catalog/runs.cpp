#include <fnmatch.h>
#include <filesystem>

#include "base/text.hpp"
#include "catalog/catalog.hpp"

namespace poynting {
namespace {

namespace fs = std::filesystem;

/// The files of one family, region and method.
using RunGroup = std::tuple<Family, int, std::string>;

RunGroup run_group(const Description& about) { return {about.segment->family, about.number, about.variant}; }

std::string holding_folder(const InputFile& file) { return fs::path(file.path).parent_path(); }

/// The longest of the inputs that leads to it.
std::string input_folder(const InputFile& file, const std::vector<std::string>& inputs) {
  std::string found;
  for (const std::string& input : inputs) {
    if (input.size() > found.size() && file.path.starts_with((fs::path(input) / "").string())) found = input;
  }
  return found.empty() ? holding_folder(file) : found;
}

/// For each folder, the first of the folders that it shares settings with, directly or through others.
std::map<std::string, std::string> join_by_settings(
    const std::set<std::pair<std::string, std::uint64_t>>& uses) {
  std::map<std::string, std::string> leaders;
  std::map<std::uint64_t, std::string> first_users;
  for (const auto& [folder, settings] : uses) {
    const std::string own = leaders.emplace(folder, folder).first->second;
    const std::string other = leaders.at(first_users.emplace(settings, folder).first->second);
    for (auto& entry : leaders) {
      if (entry.second == std::max(own, other)) entry.second = std::min(own, other);
    }
  }
  return leaders;
}

/// The folder that names each file's run, for the groups whose folders were made with different settings.
std::map<const InputFile*, std::string> runs_by_settings(const std::vector<InputFile>& files) {
  std::map<RunGroup, std::vector<const InputFile*>> groups;
  for (const InputFile& file : files) {
    if (file.about.segment != nullptr && file.about.segment->family == Family::Output &&
        file.about.problem.empty())
      groups[run_group(file.about)].push_back(&file);
  }
  std::map<const InputFile*, std::string> runs;
  for (const auto& [group, members] : groups) {
    const auto is_like_first = [first = members[0]](const InputFile* file) {
      return file->about.settings == first->about.settings;
    };
    if (std::all_of(members.begin(), members.end(), is_like_first)) continue;
    std::set<std::pair<std::string, std::uint64_t>> uses;
    for (const InputFile* file : members) uses.emplace(holding_folder(*file), file->about.settings);
    const auto leaders = join_by_settings(uses);
    if (std::all_of(leaders.begin(), leaders.end(),
                    [&](const auto& entry) { return entry.second == leaders.begin()->second; }))
      continue;
    for (const InputFile* file : members) runs[file] = leaders.at(holding_folder(*file));
  }
  return runs;
}

std::string with_plain_letters(std::string name) {
  const auto is_odd = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-' && c != '.';
  };
  std::replace_if(name.begin(), name.end(), is_odd, '_');
  return name;
}

std::string first_path(const Series& series) {
  for (const Record& record : series.records) {
    if (!record.files.empty()) return record.files[0]->path;
  }
  return {};
}

/// Fit for a file's name and a column's, and not yet taken.
std::string run_label(const std::string& folder, std::set<std::string>& taken, int depth) {
  std::error_code ignored;
  fs::path path =
      (fs::absolute(folder.empty() ? "." : folder, ignored) / "").lexically_normal().parent_path();
  std::string name = path.filename();
  for (int k = 1; k < depth; ++k) {
    path = path.parent_path();
    name.insert(0, path.filename().string() + "-");
  }
  name = with_plain_letters(name.substr(0, 60));
  if (name.starts_with('-')) name[0] = '_';
  std::string label = name;
  for (int k = 2; label.empty() || !taken.insert(label).second; ++k) label = name + "_" + std::to_string(k);
  return label;
}

/// Folders of the same name, such as a/out and b/out, get their parents' names too.
std::map<std::string, std::string> run_labels(const std::set<std::string>& folders,
                                              std::set<std::string> taken) {
  std::multiset<std::string> names;
  const auto plain = [](const std::string& folder) {
    std::set<std::string> none;
    return run_label(folder, none, 1);
  };
  for (const std::string& folder : folders) names.insert(plain(folder));
  std::map<std::string, std::string> labels;
  for (const std::string& folder : folders)
    labels[folder] = run_label(folder, taken, names.count(plain(folder)) > 1 ? 2 : 1);
  return labels;
}

}  // namespace

std::string readable_label(const Series& series, const std::string& label) {
  for (fs::path folder = fs::path(first_path(series)).parent_path();
       !series.run.empty() && folder.has_filename(); folder = folder.parent_path()) {
    const std::string name = folder.filename();
    const std::string plain = with_plain_letters(name.substr(0, 60));
    const std::size_t at = label.find(plain);
    if (at != std::string::npos &&
        std::any_of(name.begin(), name.end(), [](unsigned char c) { return c >= 0x80; }))
      return label.substr(0, at) + printable(name) + label.substr(at + plain.size());
  }
  return label;
}

std::size_t place_among(const Series& series, const std::vector<std::string>& inputs) {
  const std::string path = first_path(series);
  const auto matches = [&](const std::string& input) {
    return fnmatch((input + "*").c_str(), path.c_str(), 0) == 0;
  };
  // A folder's name may be the start of another's, so a pattern counts only where no name does.
  const auto named = std::find_if(inputs.begin(), inputs.end(), [&](const std::string& input) {
    return path == input || path.starts_with((fs::path(input) / "").string());
  });
  return (named != inputs.end() ? named : std::find_if(inputs.begin(), inputs.end(), matches)) -
         inputs.begin();
}

void tell_runs_apart(std::vector<InputFile>& files, const std::vector<std::string>& inputs) {
  std::map<std::tuple<RunGroup, std::optional<Time>, const SegmentInfo*>, const InputFile*> slots;
  std::map<RunGroup, bool> within_one_input;
  for (const InputFile* file : files_sharing_slots(files)) {
    const Description& about = file->about;
    if (about.segment->family != Family::Output && about.segment->family != Family::Potential) continue;
    const InputFile& first =
        *slots.emplace(std::tuple(run_group(about), about.time, about.segment), file).first->second;
    if (first.about.version != about.version && holding_folder(first) != holding_folder(*file))
      within_one_input[run_group(about)] |= input_folder(first, inputs) == input_folder(*file, inputs);
  }
  const auto by_settings = runs_by_settings(files);
  std::set<std::string> folders;
  std::set<std::string> methods;
  std::vector<std::pair<InputFile*, std::string>> apart;
  for (InputFile& file : files) {
    if (file.about.segment == nullptr) continue;
    const auto group = within_one_input.find(run_group(file.about));
    if (const auto run = by_settings.find(&file);
        run != by_settings.end() && group == within_one_input.end()) {
      apart.emplace_back(&file, run->second);
      folders.insert(run->second);
      continue;
    }
    if (group == within_one_input.end()) {
      if (file.about.segment->family == Family::Output)
        methods.insert(file.about.variant.empty() ? "pdfi" : file.about.variant);
      continue;
    }
    apart.emplace_back(&file, group->second ? holding_folder(file) : input_folder(file, inputs));
    folders.insert(apart.back().second);
  }
  const auto labels = run_labels(folders, methods);
  for (const auto& [file, folder] : apart) file->run = labels.at(folder);
}

}  // namespace poynting
