#include "record/search.hpp"

#include <glob.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/error.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"
#include "record/archive.hpp"
#include "record/names.hpp"
#include "record/text_file.hpp"

namespace poynting {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> glob_matches(const std::string& pattern) {
  glob_t found{};
  std::vector<std::string> paths;
  if (::glob(pattern.c_str(), GLOB_TILDE, nullptr, &found) == 0)
    paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

std::vector<std::string> listed_in(const std::string& list) {
  std::vector<std::string> inputs;
  for (const std::string& line : split(read_text(list), '\n')) {
    std::string_view entry = trim(line);
    if (entry.empty() || entry[0] == '#') continue;
    if (entry.size() > 2 && (entry[0] == '"' || entry[0] == '\'') && entry.back() == entry[0])
      entry = entry.substr(1, entry.size() - 2);
    inputs.push_back(resolve_path(std::string(entry), list));
  }
  return inputs;
}

class Searcher {
 public:
  Searcher(const std::string& output, Unpacking unpacking)
      : output_(status_of(output)),
        spool_(std::make_shared<Spool>(unpacking == Unpacking::InOutput ? output : "")) {}

  void add(const std::string& input) {
    throw_if_stopped();
    // A name that exists is never a pattern, whatever brackets it has.
    const auto paths = status_of(input) ? std::vector{input} : glob_matches(input);
    if (paths.empty())
      result_.problems.push_back(input + ": there is no such file or folder; check the path");
    for (const std::string& path : paths) {
      const auto status = status_of(path);
      if (status && status->is_folder) walk(path, *status);
      if (status && status->is_regular && !is_unfinished_download(path)) add_file({path, *status});
    }
  }

  SearchResult finish() {
    auto& files = result_.files;
    // As tar does, the last member of one name counts.
    std::reverse(files.begin(), files.end());
    std::stable_sort(files.begin(), files.end(), [](auto& a, auto& b) { return a.path < b.path; });
    files.erase(std::unique(files.begin(), files.end(), [](auto& a, auto& b) { return a.path == b.path; }),
                files.end());
    return std::move(result_);
  }

 private:
  void add_file(FoundFile file) {
    if (is_archive(file.path)) return list_archive(file, spool_, result_);
    result_.files.push_back(std::move(file));
  }

  void walk(const std::string& folder, const FileStatus& status) {
    if (!visited_.insert(status.identity).second) return;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      throw_if_stopped();
      const std::string path = entry->path().string();
      if (path[path.rfind('/') + 1] == '.') continue;
      const auto inner = status_of(path);
      if (inner && inner->is_folder && !(output_ && output_->identity == inner->identity)) walk(path, *inner);
      if (fits_stem(path).empty() && !is_archive(path)) {
        if (inner && inner->is_regular && result_.other_file.empty()) result_.other_file = path;
        continue;
      }
      if (inner && inner->is_regular) add_file({path, *inner});
      std::error_code ignored;
      if (!inner && entry->is_symlink(ignored))
        result_.problems.push_back(path + ": the link leads nowhere; repair or remove it");
    }
    if (error)
      result_.problems.push_back(
          fmt::format("{}: cannot be searched ({}); check its permissions", folder, error.message()));
  }

  std::optional<FileStatus> output_;
  std::shared_ptr<Spool> spool_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> visited_;
  SearchResult result_;
};

}  // namespace

std::optional<FileStatus> status_of(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return {};
  const auto nanoseconds = [](timespec time) {
    return std::clamp<std::int64_t>(time.tv_sec, -9e9, 9e9) * 1000000000 + time.tv_nsec;
  };
  const FileTimes times = times_of(status);
  return FileStatus{{status.st_dev, status.st_ino}, status.st_size,          nanoseconds(times.modified),
                    nanoseconds(times.changed),     S_ISDIR(status.st_mode), S_ISREG(status.st_mode)};
}

SearchResult search(const std::vector<std::string>& inputs, const std::string& output, Unpacking unpacking) {
  Searcher searcher(output, unpacking);
  for (const std::string& input : inputs) {
    const bool is_list = input.starts_with('@') && !status_of(input);
    for (const std::string& entry : is_list ? listed_in(input.substr(1)) : std::vector{input})
      searcher.add(entry);
  }
  return searcher.finish();
}

}  // namespace poynting
