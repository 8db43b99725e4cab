#pragma once

#include <string>

#include "base/platform.hpp"
#include "fits/descriptor.hpp"

namespace poynting {

/// The version of the files under .poynting. docs/files.md describes them.
inline constexpr int kStateFormat = 2;

/// The folder given with -o, and the state that is kept in its .poynting folder.
class OutputFolder {
 public:
  explicit OutputFolder(std::string path) : path_(std::move(path)) {}

  /// Makes the folder and those within it. Throws an OutputError if it cannot, or if a later version owns it.
  void create() const;

  const std::string& path() const { return path_; }
  std::string file(const std::string& name) const { return path_ + "/" + name; }
  std::string state_file(const std::string& name) const { return path_ + "/.poynting/" + name; }
  /// On the file system that the folder is on, or would be.
  double free_bytes() const;

  /// Empty if there is no such file. Throws an OutputError if it is there, but cannot be read.
  std::string read_state(const std::string& name) const;
  /// Replaces the file atomically and durably.
  void write_state(const std::string& name, const std::string& text) const;

  /// A path for work in progress under the lock of this name, which no other process uses.
  std::string draft_path(const std::string& lock) const;
  /// Removes the drafts that crashed runs left.
  void remove_stale_drafts() const;

  /// Null if another thread or process holds the lock of this name.
  Lock try_lock(const std::string& name) const;
  /// Waits for it, unless a stop is requested.
  Lock lock(const std::string& name) const;

 private:
  std::string path_;
};

/// rename(2), with an OutputError if it fails.
void move_file(const std::string& from, const std::string& to);
void make_folder(const std::string& path);
void sync_folder(const std::string& path);

}  // namespace poynting
