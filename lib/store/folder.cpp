#include "store/folder.hpp"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <thread>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"

namespace poynting {

namespace fs = std::filesystem;

namespace {

std::string host_tag() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return fmt::format("{:08x}", Hash().add(name.data()).value() >> 32U);
}

bool untouched_for_a_day(const fs::path& draft) {
  std::error_code ignored;
  auto latest = fs::last_write_time(draft, ignored);
  for (const auto& file : fs::directory_iterator(draft, ignored))
    latest = std::max(latest, file.last_write_time(ignored));
  return fs::file_time_type::clock::now() - latest > std::chrono::hours(24);
}

/// A free lock is no proof that a draft is dead: on some clusters, each node has locks of its own.
bool may_be_alive(const fs::path& draft, const std::string& host, const std::string& process) {
  const auto number = static_cast<pid_t>(std::clamp(parse_number(process).value_or(1), 1.0, 2e9));
  const bool ended = number == ::getpid() || (::kill(number, 0) != 0 && errno == ESRCH);
  return !(host == host_tag() && ended) && !untouched_for_a_day(draft);
}

}  // namespace

void move_file(const std::string& from, const std::string& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_output(to, errno);
}

void make_folder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail_output(path, error.value());
}

void sync_folder(const std::string& path) { Descriptor(path, O_RDONLY | O_DIRECTORY).sync_and_close(); }

void OutputFolder::create() const {
  const std::string format = read_state("format");
  if (parse_number(trim(format)).value_or(0) > kStateFormat) {
    throw OutputError(
        "{} was written by a later version of poynting; upgrade, or choose another folder with -o", path_);
  }
  for (const char* inner : {"receipts", "drafts"}) {
    std::error_code error;
    fs::create_directories(state_file(inner), error);
    if (error) fail_output(path_, error.value());
  }
  // Receipts of format 1 are migrated one by one, but from now on version 1.0.0 must keep out.
  if (parse_number(trim(format)) != kStateFormat) write_state("format", fmt::format("{}\n", kStateFormat));
}

double OutputFolder::free_bytes() const {
  std::error_code error;
  fs::path existing = fs::absolute(path_, error);
  while (!fs::exists(existing, error) && existing.has_relative_path()) existing = existing.parent_path();
  return static_cast<double>(fs::space(existing, error).available);
}

std::string OutputFolder::read_state(const std::string& name) const {
  const std::string path = state_file(name);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file && (errno == ENOENT || errno == ENOTDIR)) return {};
  std::string text;
  std::array<char, 16384> block;
  while (const std::size_t count = file ? std::fread(block.data(), 1, block.size(), file.get()) : 0)
    text.append(block.data(), count);
  if (!file || std::ferror(file.get()) != 0)
    throw OutputError("{} cannot be read ({}); check its permissions and the disk, or remove it", path,
                      std::generic_category().message(errno));
  return text;
}

void OutputFolder::write_state(const std::string& name, const std::string& text) const {
  const std::string lock_name = "state " + fs::path(name).filename().string();
  const Lock writing = lock(lock_name);
  const std::string part = draft_path(lock_name);
  try {
    Descriptor file(part, O_WRONLY | O_CREAT | O_TRUNC);
    file.write_at(0, text);
    file.sync_and_close();
  } catch (const OutputError&) {
    std::remove(part.c_str());
    throw;
  }
  move_file(part, state_file(name));
}

std::string OutputFolder::draft_path(const std::string& lock) const {
  return state_file(fmt::format("drafts/{}@{}@{}", lock, host_tag(), ::getpid()));
}

void OutputFolder::remove_stale_drafts() const {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(state_file("drafts"), ignored)) {
    const std::vector<std::string> parts = split(entry.path().filename().string(), '@');
    if (parts.size() == 3 && may_be_alive(entry.path(), parts[1], parts[2])) continue;
    if (const Lock unused = try_lock(parts[0])) fs::remove_all(entry.path(), ignored);
  }
}

Lock OutputFolder::try_lock(const std::string& name) const {
  // Each name has its own byte of one empty file. These locks also work between the machines of an NFS mount.
  try {
    return try_lock_byte(state_file("locks"), static_cast<std::int64_t>(Hash().add(name).value() >> 2U));
  } catch (const std::system_error& error) {
    const int code = error.code().value();
    if (code != ENOLCK && code != ENOSYS && code != ENOTSUP && code != EINVAL)
      fail_output(state_file("locks"), code);
    throw OutputError("cannot lock files in {}: {}; choose a folder on a file system with locks", path_,
                      error.code().message());
  }
}

Lock OutputFolder::lock(const std::string& name) const {
  for (;;) {
    if (Lock held = try_lock(name)) return held;
    throw_if_stopped();
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

}  // namespace poynting
