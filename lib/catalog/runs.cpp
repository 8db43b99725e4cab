#include <filesystem>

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
  name = name.substr(0, 60);
  const auto is_odd = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-' && c != '.';
  };
  std::replace_if(name.begin(), name.end(), is_odd, '_');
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
  std::set<std::string> folders;
  std::set<std::string> methods;
  std::vector<std::pair<InputFile*, std::string>> apart;
  for (InputFile& file : files) {
    if (file.about.segment == nullptr) continue;
    const auto group = within_one_input.find(run_group(file.about));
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
