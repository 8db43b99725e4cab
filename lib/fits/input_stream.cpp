#include "fits/input_stream.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/error.hpp"

namespace poynting {
namespace {

FileError unreadable(const std::string& path, int error) {
  return {path,
          fmt::format("cannot be read ({}); check the path and its permissions",
                      std::generic_category().message(error)),
          Fault::Passing};
}

}  // namespace

InputStream::InputStream(const FileLocation& location) : path_(location.path) {
  const auto& member = location.member;
  const int fd = ::open((member ? member->archive : path_).c_str(), O_RDONLY | O_CLOEXEC);
  if (fd < 0) throw unreadable(path_, errno);
  struct stat status {};
  ::fstat(fd, &status);
  if (member) ::lseek(fd, member->offset, SEEK_SET);
  file_ = gzdopen(fd, "rb");
  if (file_ == nullptr) {
    ::close(fd);
    throw std::bad_alloc();
  }
  if (gzdirect(file_) != 0)
    size_ = member ? std::min<std::int64_t>(member->size, status.st_size - member->offset) : status.st_size;
}

InputStream::~InputStream() { gzclose(file_); }

std::int64_t InputStream::read(char* bytes, std::int64_t count) {
  if (size_) count = std::min<std::int64_t>(count, *size_ - gztell(file_));
  std::int64_t total = 0;
  int last = 1;
  while (total < count && last > 0) {
    last =
        gzread(file_, bytes + total, static_cast<unsigned>(std::min<std::int64_t>(count - total, 1 << 30)));
    total += std::max(last, 0);
  }
  int status = Z_OK;
  gzerror(file_, &status);
  if (status == Z_ERRNO) throw unreadable(path_, errno);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status != Z_OK) throw FileError(path_, "its gzip stream is truncated or damaged; download it again");
  return total;
}

void InputStream::seek(std::int64_t offset) {
  if (gzseek(file_, size_ ? std::min(offset, *size_) : offset, SEEK_SET) < 0) throw unreadable(path_, errno);
}

}  // namespace poynting
