#include "record/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "base/error.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "fits/descriptor.hpp"

namespace poynting {

void Spool::create() {
  constexpr double kMostInMemory = 2e9;
  if (folder_.empty()) {
    room_ = std::min(kMostInMemory, available_memory() / 4);
    return;
  }
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  std::string name = folder_ + "/.unpacked.XXXXXX";
  fd_ = ::mkstemp(name.data());
  if (fd_ < 0) fail_output(folder_, error ? error.value() : errno);
  ::unlink(name.c_str());
  ::fcntl(fd_, F_SETFD, FD_CLOEXEC);
  file_ = bytes_of_descriptor(fd_);
  room_ = 0.5 * static_cast<double>(std::filesystem::space(folder_, error).available);
}

void Spool::append(std::string_view bytes) {
  if (size_ == 0 && !file_) create();
  if (static_cast<double>(size_ + std::ssize(bytes)) > room_)
    throw DataError(
        "it unpacks to more than {}, the limit {}; unpack it yourself", readable_size(room_),
        file_ ? "of half the free space in the output folder" : "for a command that writes nothing");
  if (!file_) memory_ += bytes;
  for (std::string_view rest = bytes; file_ && !rest.empty();) {
    const ssize_t written = ::write(fd_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail_output(folder_, errno);
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
  size_ += std::ssize(bytes);
}

std::int64_t Spool::read_at(std::int64_t offset, char* bytes, std::int64_t count) const {
  return file_ ? file_->read_at(offset, bytes, count)
               : static_cast<std::int64_t>(memory_.copy(bytes, count, offset));
}

}  // namespace poynting
