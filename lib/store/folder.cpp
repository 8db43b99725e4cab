#include "store/folder.hpp"

#include <fcntl.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"

namespace poynting {

namespace fs = std::filesystem;

void move_file(const std::string& from, const std::string& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_output(to, errno);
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
  if (format.empty()) write_state("format", fmt::format("{}\n", kStateFormat));
}

double OutputFolder::free_bytes() const {
  std::error_code error;
  fs::path existing = fs::absolute(path_, error);
  while (!fs::exists(existing, error) && existing.has_relative_path()) existing = existing.parent_path();
  return static_cast<double>(fs::space(existing, error).available);
}

std::string OutputFolder::read_state(const std::string& name) const {
  std::ostringstream text;
  text << std::ifstream(state_file(name), std::ios::binary).rdbuf();
  return std::move(text).str();
}

void OutputFolder::write_state(const std::string& name, const std::string& text) const {
  const Lock writing = lock("state " + name);
  const std::string part = state_file(name + ".part");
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

Lock OutputFolder::try_lock(const std::string& name) const {
  // Each name has its own byte of one empty file. These locks also work between the machines of an NFS mount.
  auto file = std::make_unique<Descriptor>(state_file("locks"), O_RDWR | O_CREAT);
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  range.l_start = static_cast<off_t>(Hash().add(name).value() >> 2U);
  range.l_len = 1;
  if (::fcntl(file->get(), F_OFD_SETLK, &range) == 0) return file;
  if (errno == EAGAIN || errno == EACCES) return nullptr;
  throw OutputError("cannot lock files in {}: {}; choose a folder on a file system with locks", path_,
                    std::generic_category().message(errno));
}

Lock OutputFolder::lock(const std::string& name) const {
  for (;;) {
    if (Lock held = try_lock(name)) return held;
    throw_if_stopped();
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

}  // namespace poynting
