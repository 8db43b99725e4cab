#pragma once

#include <unordered_map>

#include "instruments/describe.hpp"

namespace poynting {

class OutputFolder;

/// Remembers what each input file is, so that a repeated run opens only the files that changed.
/// It is only a cache: a run without it gives the same results.
class Index {
 public:
  Index() = default;
  explicit Index(const OutputFolder& folder);

  /// Describes the files, on the threads of the current ThreadPool.
  std::vector<InputFile> describe_all(std::vector<FoundFile> files);
  /// Takes note of what showed only when the file was read.
  void update(const InputFile& file);
  /// Writes it, if anything was learnt.
  void save(const OutputFolder& folder);

 private:
  struct Entry {
    Description about;
    bool seen = false;
  };
  std::unordered_map<std::uint64_t, Entry> entries_;
  bool changed_ = false;
};

}  // namespace poynting
