#pragma once

#include <cstdint>
#include <optional>
#include <string>

struct gzFile_s;

namespace poynting {

/// Where the bytes of an input file lie.
struct FileLocation {
  FileLocation() = default;
  FileLocation(std::string name) : path(std::move(name)) {}

  /// For a member of an archive, this is only what messages call it. It is never opened.
  std::string path;
  struct Member {
    std::string archive;
    std::int64_t offset = 0;
    std::int64_t size = 0;
  };
  std::optional<Member> member;
};

/// The bytes of an input file, unpacked if it is gzipped. Every failure is a FileError.
class InputStream {
 public:
  explicit InputStream(const FileLocation& location);
  ~InputStream();
  InputStream(const InputStream&) = delete;
  InputStream& operator=(const InputStream&) = delete;

  const std::string& path() const { return path_; }
  /// Empty for a gzipped file, whose size shows only when it is read.
  std::optional<std::int64_t> size() const { return size_; }
  /// Returns the bytes read, which are fewer than `count` only at the end of the file.
  std::int64_t read(char* bytes, std::int64_t count);
  void seek(std::int64_t offset);

 private:
  std::string path_;
  std::optional<std::int64_t> size_;
  gzFile_s* file_ = nullptr;
};

}  // namespace poynting
