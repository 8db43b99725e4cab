#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace poynting {

/// An open file or folder in the output. Every failure is an OutputError that names it.
class Descriptor {
 public:
  /// `flags` are those of open(2).
  Descriptor(std::string path, int flags);
  ~Descriptor();
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  int get() const { return fd_; }
  void write_at(std::int64_t offset, std::string_view bytes) const;
  /// Sends what was written on its way to the disk, without waiting for it.
  void start_sync() const;
  /// Waits until it is durable, and closes it. A network file system may report a full disk only then.
  void sync_and_close();
  void close();

 private:
  std::string path_;
  int fd_;
};

/// Throws the OutputError for a system call on `path` that failed with the code `error`.
[[noreturn]] void fail_output(const std::string& path, int error);

}  // namespace poynting
