#include "fits/input_stream.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <array>
#include "base/error.hpp"

namespace poynting {
namespace {

FileError unreadable(const std::string& path, int error) {
  return {path,
          fmt::format("cannot be read ({}); check the path and its permissions",
                      std::generic_category().message(error)),
          Fault::Passing};
}

class DescriptorSource final : public ByteSource {
 public:
  explicit DescriptorSource(int fd) : fd_(fd) {}
  ~DescriptorSource() override { ::close(fd_); }
  DescriptorSource(const DescriptorSource&) = delete;
  DescriptorSource& operator=(const DescriptorSource&) = delete;

  std::int64_t size() const override {
    struct stat status {};
    return ::fstat(fd_, &status) == 0 ? status.st_size : 0;
  }
  std::int64_t read_at(std::int64_t offset, char* bytes, std::int64_t count) const override {
    std::int64_t total = 0;
    while (total < count) {
      const ssize_t last =
          ::pread(fd_, bytes + total, std::min<std::int64_t>(count - total, 1 << 30), offset + total);
      if (last < 0 && errno != EINTR) return -1;
      if (last == 0) break;
      total += std::max<ssize_t>(last, 0);
    }
    return total;
  }

 private:
  int fd_;
};

}  // namespace

std::shared_ptr<ByteSource> bytes_of_descriptor(int fd) { return std::make_shared<DescriptorSource>(fd); }

struct InputStream::Gzip {
  Gzip() {
    if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() { inflateEnd(&stream); }
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;

  z_stream stream{};
  std::array<char, 1 << 15> input{};
  std::int64_t position = 0;
  bool ended = false;
};

InputStream::InputStream(const FileLocation& location) : path_(location.path) {
  const auto& member = location.member;
  source_ = member ? member->unpacked : nullptr;
  if (!source_) {
    const int fd = ::open((member ? member->archive : path_).c_str(), O_RDONLY | O_CLOEXEC);
    if (fd < 0) throw unreadable(path_, errno);
    source_ = bytes_of_descriptor(fd);
  }
  end_ = source_->size();
  if (member) {
    start_ = next_ = std::min(member->offset, end_);
    end_ = start_ + std::min(member->size, end_ - start_);
  }
  if (is_gzip_at(start_)) gzip_ = std::make_unique<Gzip>();
}

InputStream::~InputStream() = default;

bool InputStream::is_gzip_at(std::int64_t offset) const {
  std::array<char, 2> magic{};
  if (offset + 2 <= end_ && source_->read_at(offset, magic.data(), 2) < 0) throw unreadable(path_, errno);
  return magic == std::array{'\x1f', '\x8b'};
}

std::int64_t InputStream::read_stored(char* bytes, std::int64_t count) {
  const std::int64_t done = source_->read_at(next_, bytes, std::min(count, end_ - next_));
  if (done < 0) throw unreadable(path_, errno);
  next_ += done;
  return done;
}

std::int64_t InputStream::inflate(char* bytes, std::int64_t count) {
  z_stream& stream = gzip_->stream;
  std::int64_t total = 0;
  while (total < count && !gzip_->ended) {
    if (stream.avail_in == 0) {
      stream.avail_in = static_cast<uInt>(read_stored(gzip_->input.data(), std::ssize(gzip_->input)));
      stream.next_in = reinterpret_cast<Bytef*>(gzip_->input.data());
    }
    stream.next_out = reinterpret_cast<Bytef*>(bytes + total);
    stream.avail_out = static_cast<uInt>(std::min<std::int64_t>(count - total, 1 << 30));
    const int status = ::inflate(&stream, Z_NO_FLUSH);
    total = reinterpret_cast<char*>(stream.next_out) - bytes;
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    cut_ = status == Z_BUF_ERROR;
    if (status != Z_OK && status != Z_STREAM_END)
      throw FileError(path_, "its gzip stream is truncated or damaged; get it again from its source");
    // As with gzip itself, another stream may follow, and anything else is ignored.
    if (status == Z_STREAM_END)
      gzip_->ended = !is_gzip_at(next_ - stream.avail_in) || inflateReset(&stream) != Z_OK;
  }
  gzip_->position += total;
  return total;
}

std::int64_t InputStream::read(char* bytes, std::int64_t count) {
  return gzip_ ? inflate(bytes, count) : read_stored(bytes, count);
}

void InputStream::seek(std::int64_t offset) {
  if (!gzip_) next_ = start_ + std::min(offset, end_ - start_);
  std::array<char, 1 << 14> skipped;
  while (gzip_ && gzip_->position < offset && !gzip_->ended)
    inflate(skipped.data(), std::min<std::int64_t>(offset - gzip_->position, std::ssize(skipped)));
}

}  // namespace poynting
