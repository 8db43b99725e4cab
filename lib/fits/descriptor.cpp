#include "fits/descriptor.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "base/error.hpp"
#include "base/platform.hpp"

namespace poynting {

void fail_output(const std::string& path, int error) {
  const bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  throw OutputError(
      "cannot write {}: {}; {}, then run again. Finished records are kept", path,
      std::generic_category().message(error),
      full ? "free some space or raise the limit" : "choose a folder that you may write to with -o");
}

Descriptor::Descriptor(std::string path, int flags)
    : path_(std::move(path)), fd_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (fd_ < 0) fail_output(path_, errno);
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) ::close(fd_);
}

void Descriptor::close() {
  if (::close(std::exchange(fd_, -1)) != 0 && errno != EINTR) fail_output(path_, errno);
}

void Descriptor::write_at(std::int64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::pwrite(fd_, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) fail_output(path_, written == 0 ? ENOSPC : errno);
    bytes.remove_prefix(written);
    offset += written;
  }
}

void Descriptor::start_sync() const { start_writeback(fd_); }

void Descriptor::sync_and_close() {
  // Some network file systems cannot sync a folder, and say so with EINVAL.
  if (flush_to_disk(fd_) != 0 && errno != EINVAL) fail_output(path_, errno);
  close();
}

}  // namespace poynting
