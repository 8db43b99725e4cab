#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <unordered_map>

#include "instruments/describe.hpp"

namespace poynting {

class OutputFolder;

/// Remembers what each input file is, so that a repeated run opens only the files that changed.
/// It is only a cache: a run without it gives the same results.
class Index {
 public:
  void load(const OutputFolder& folder);

  /// Describes the files, on the threads of the current ThreadPool.
  std::vector<InputFile> describe_all(std::vector<FoundFile> files);
  /// Takes note of what showed only when the file was read.
  void update(const InputFile& file);
  /// The hash of a file's content, which is read only the first time. Throws a FileError if it is damaged.
  /// Safe to call from several threads.
  std::uint64_t content_of(const InputFile& file);
  /// What `compute` makes of these files, which it does only when one of them has changed.
  std::vector<double> recall(const std::vector<const InputFile*>& files,
                             const std::function<std::vector<double>()>& compute);
  /// Changes when any of these files does.
  static std::uint64_t key_of_files(const std::vector<const InputFile*>& files);
  /// Keep what only the pixels of some files show, under a key made from theirs. Safe to call from several
  /// threads.
  void remember(std::uint64_t key, std::vector<double> values);
  std::optional<std::vector<double>> remembered(std::uint64_t key);
  /// Writes it, if anything was learnt.
  void save(const OutputFolder& folder);

 private:
  struct Entry {
    Description about;
    std::optional<std::uint64_t> content = {};
    bool seen = false;
  };
  std::unordered_map<std::uint64_t, Entry> entries_;
  std::map<std::uint64_t, std::vector<double>> recalled_;
  std::set<std::uint64_t> recalled_now_;
  std::mutex mutex_;
  bool changed_ = false;
};

}  // namespace poynting
