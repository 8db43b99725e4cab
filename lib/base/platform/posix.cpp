#include <algorithm>
#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <thread>

#include "base/limits.hpp"
#include "base/platform.hpp"
#include "base/platform/common.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace poynting {
namespace {

/// A POSIX lock belongs to the process. So its threads would all be granted the same byte, and closing any
/// descriptor of the file would release every lock on it. Here each file is open once, and the bytes that
/// are held are listed.
class LockTable {
 public:
  Lock try_lock(const std::string& path, off_t offset) {
    auto held = std::make_shared<Held>();
    const std::lock_guard guard(mutex_);
    const auto entry = open(path);
    auto& [file, bytes] = entry->second;
    if (bytes.contains(offset) || !file->try_lock(F_SETLK, offset)) return nullptr;
    bytes.insert(offset);
    held->table = this;
    held->entry = entry;
    held->offset = offset;
    return held;
  }

 private:
  struct Entry {
    std::unique_ptr<platform::LockFile> file;
    std::set<off_t> bytes;
  };
  /// By device and inode, as one file has many paths.
  using Entries = std::map<std::pair<dev_t, ino_t>, Entry>;

  struct Held {
    LockTable* table = nullptr;
    Entries::iterator entry;
    off_t offset = 0;

    ~Held() {
      if (table == nullptr) return;
      const std::lock_guard guard(table->mutex_);
      entry->second.file->unlock(F_SETLK, offset);
      entry->second.bytes.erase(offset);
      if (entry->second.bytes.empty()) table->entries_.erase(entry);
    }
  };

  Entries::iterator open(const std::string& path) {
    struct stat status {};
    if (::stat(path.c_str(), &status) == 0) {
      if (const auto known = entries_.find({status.st_dev, status.st_ino}); known != entries_.end())
        return known;
    }
    auto file = std::make_unique<platform::LockFile>(path);
    if (::fstat(file->get(), &status) != 0) throw std::system_error(errno, std::generic_category());
    return entries_.emplace(std::pair(status.st_dev, status.st_ino), Entry{std::move(file), {}}).first;
  }

  std::mutex mutex_;
  Entries entries_;
};

}  // namespace

int available_cpus() {
  return std::clamp(static_cast<int>(std::thread::hardware_concurrency()), 1, limits::kThreads);
}

std::string program_path() {
  char path[4096] = "/proc/self/exe";
#ifdef __APPLE__
  std::uint32_t room = sizeof path;
  if (_NSGetExecutablePath(path, &room) != 0) return {};
#endif
  std::error_code ignored;
  return std::filesystem::canonical(path, ignored);
}

double available_memory() {
  // POSIX cannot tell what is in use. The program's libraries take about this much address space.
  constexpr double kInUse = 150e6;
  const double most = std::min(
      {platform::physical_memory(), platform::soft_limit(RLIMIT_AS), platform::soft_limit(RLIMIT_DATA)});
  return std::max(0.0, most - kInUse);
}

void reuse_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1);  // Each further arena would take 64 MB of a limit on the address space.
#endif
}

void start_writeback(int /*file*/) {}

int flush_to_disk(int file) {
#ifdef F_FULLFSYNC
  // On macOS, fsync leaves the data in the drive's cache. Some file systems offer nothing better.
  if (::fcntl(file, F_FULLFSYNC) == 0) return 0;
  if (errno != ENOTSUP && errno != ENOTTY && errno != EINVAL) return -1;
#endif
  return ::fsync(file);
}

FileTimes times_of(const struct stat& status) {
#ifdef __APPLE__
  return {status.st_mtimespec, status.st_ctimespec};
#else
  return {status.st_mtim, status.st_ctim};
#endif
}

Lock try_lock_byte(const std::string& path, std::int64_t offset) {
  static LockTable table;
  return table.try_lock(path, offset);
}

}  // namespace poynting
