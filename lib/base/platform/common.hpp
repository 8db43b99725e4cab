#pragma once

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <string>
#include <system_error>

namespace poynting::platform {

/// Infinite if there is none.
inline double soft_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
             ? static_cast<double>(limit.rlim_cur)
             : HUGE_VAL;
}

inline double page_bytes() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }
inline double physical_memory() { return page_bytes() * static_cast<double>(sysconf(_SC_PHYS_PAGES)); }

/// An open file whose bytes stand for locks.
class LockFile {
 public:
  explicit LockFile(const std::string& path) : fd_(::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (fd_ < 0) throw std::system_error(errno, std::generic_category());
  }
  ~LockFile() { ::close(fd_); }
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;

  int get() const { return fd_; }

  /// `command` is that of fcntl(2). False if another holds the byte.
  bool try_lock(int command, off_t offset) const {
    if (set(command, F_WRLCK, offset) == 0) return true;
    if (errno == EAGAIN || errno == EACCES) return false;
    throw std::system_error(errno, std::generic_category());
  }

  void unlock(int command, off_t offset) const { set(command, F_UNLCK, offset); }

 private:
  int set(int command, short type, off_t offset) const {
    struct flock range {};
    range.l_type = type;
    range.l_whence = SEEK_SET;
    range.l_start = offset;
    range.l_len = 1;
    return ::fcntl(fd_, command, &range);
  }

  int fd_;
};

}  // namespace poynting::platform
