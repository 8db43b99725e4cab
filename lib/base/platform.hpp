// All that differs between systems. platform/linux.cpp has what only Linux offers, and platform/posix.cpp
// serves the others, macOS among them. -DPOYNTING_POSIX=ON chooses the second on Linux too.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <memory>
#include <string>

namespace poynting {

/// The CPUs that this process may use. On Linux, that is by its affinity and its control group's quota.
int available_cpus();
/// The file that this process runs, with links resolved. Empty if the system does not tell.
std::string program_path();

/// The bytes that it may still allocate, by the machine, its resource limits and any control group.
double available_memory();

/// Makes the allocator keep freed images for the next record, where it can be told to. Returning them to the
/// system, and faulting them in again, would cost about as much as the arithmetic on them.
void reuse_freed_memory();

/// Sends what was written to an open file on its way to the disk, without waiting. It is only a hint.
void start_writeback(int file);
/// Waits until it would survive a power cut. Returns as fsync(2) does.
int flush_to_disk(int file);

struct FileTimes {
  timespec modified;
  timespec changed;
};
FileTimes times_of(const struct stat& status);

/// A lock that is released with its last copy, or when its process ends, however that happens.
using Lock = std::shared_ptr<void>;
/// Locks one byte of a file, which is made if need be, and which nothing else in the process may open. Null
/// if another thread or process holds it. Throws a std::system_error if it cannot be locked at all.
Lock try_lock_byte(const std::string& path, std::int64_t offset);

}  // namespace poynting
