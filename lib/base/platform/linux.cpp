#include "base/platform.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <thread>
#include <vector>

#include "base/limits.hpp"
#include "base/platform/common.hpp"

namespace poynting {
namespace {

namespace fs = std::filesystem;
using platform::soft_limit;

/// The numbers that a file starts with. "max" is none.
std::vector<double> numbers_in(const fs::path& path) {
  std::ifstream file(path);
  std::vector<double> numbers;
  for (double value = 0; file >> value;) numbers.push_back(value);
  return numbers;
}

/// The folders of this process's control groups, of either version, and of their ancestors.
std::vector<fs::path> control_groups() {
  std::vector<fs::path> folders;
  std::ifstream list("/proc/self/cgroup");
  for (std::string line; std::getline(list, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    if (second == std::string::npos) continue;
    folders.push_back(fs::path("/sys/fs/cgroup") / line.substr(first, second - first));
    for (const fs::path& part : fs::path(line.substr(second + 1)).relative_path())
      folders.push_back(folders.back() / part);
  }
  return folders;
}

}  // namespace

int available_cpus() {
  cpu_set_t allowed;
  double cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                    ? CPU_COUNT(&allowed)
                    : static_cast<int>(std::thread::hardware_concurrency());
  for (const fs::path& group : control_groups()) {
    std::vector<double> quota = numbers_in(group / "cpu.max");
    for (const char* name : {"cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
      for (const double value : numbers_in(group / name)) quota.push_back(value);
    }
    if (quota.size() == 2 && quota[0] > 0 && quota[1] > 0)
      cpus = std::min(cpus, std::ceil(quota[0] / quota[1]));
  }
  return std::clamp(static_cast<int>(cpus), 1, limits::kThreads);
}

std::string program_path() {
  std::error_code ignored;
  return fs::read_symlink("/proc/self/exe", ignored);
}

void reuse_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  mallopt(M_ARENA_MAX, 1);
  // Huge pages take fewer faults still. They need a stretch of heap in advance, which a limit would count.
  if (std::isfinite(std::min(soft_limit(RLIMIT_AS), soft_limit(RLIMIT_DATA)))) return;
  constexpr int kStretch = 400 << 20;
  auto* start = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, kStretch);
  void* volatile block = std::malloc(1 << 20);
  std::free(block);
  mallopt(M_TOP_PAD, 1 << 20);
  madvise(start, static_cast<char*>(sbrk(0)) - start, MADV_HUGEPAGE);
#endif
}

double available_memory() {
  const double page = platform::page_bytes();
  double most = platform::physical_memory();
  for (const fs::path& group : control_groups()) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      for (const double value : numbers_in(group / name)) most = std::min(most, value);
    }
  }
  std::vector<double> pages =
      numbers_in("/proc/self/statm");  // The total, resident, shared, text, library and data pages.
  pages.resize(6);
  double reusable = 0;  // What the allocator has kept of freed images.
#ifdef __GLIBC__
#if __GLIBC_PREREQ(2, 33)
  reusable = static_cast<double>(mallinfo2().fordblks);
#else
  reusable = static_cast<unsigned>(mallinfo().fordblks);
#endif
#endif
  // Of that, only what has been touched counts as resident.
  return std::max(0.0, std::min({most - page * pages[1] + std::min(reusable, page * (pages[1] - pages[2])),
                                 soft_limit(RLIMIT_AS) - page * pages[0] + reusable,
                                 soft_limit(RLIMIT_DATA) - page * pages[5] + reusable}));
}

void start_writeback(int file) { ::sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE); }

int flush_to_disk(int file) { return ::fsync(file); }

FileTimes times_of(const struct stat& status) { return {status.st_mtim, status.st_ctim}; }

Lock try_lock_byte(const std::string& path, std::int64_t offset) {
  // This kind of lock belongs to the open file, so threads exclude each other as processes do.
  auto file = std::make_shared<platform::LockFile>(path);
  return file->try_lock(F_OFD_SETLK, offset) ? file : nullptr;
}

}  // namespace poynting
