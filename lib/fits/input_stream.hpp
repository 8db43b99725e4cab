#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace poynting {

/// Bytes that can be read at any offset, from several threads.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  virtual std::int64_t size() const = 0;
  /// Returns the bytes read, which are fewer than `count` only at the end. Returns -1 and sets errno if it
  /// fails.
  virtual std::int64_t read_at(std::int64_t offset, char* bytes, std::int64_t count) const = 0;
};

/// Takes the descriptor over.
std::shared_ptr<ByteSource> bytes_of_descriptor(int fd);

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
    std::shared_ptr<const ByteSource> unpacked =
        {};  ///< If set, the offset counts in this, and not in the archive.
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
  std::optional<std::int64_t> size() const { return gzip_ ? std::nullopt : std::optional(end_ - start_); }
  /// Returns the bytes read, which are fewer than `count` only at the end of the file.
  std::int64_t read(char* bytes, std::int64_t count);
  /// Only forward.
  void seek(std::int64_t offset);
  /// Whether reading has failed because the gzip stream ends early, so that all before was right.
  bool was_cut() const { return cut_; }

 private:
  struct Gzip;
  std::int64_t read_stored(char* bytes, std::int64_t count);
  bool is_gzip_at(std::int64_t offset) const;
  std::int64_t inflate(char* bytes, std::int64_t count);

  std::string path_;
  std::shared_ptr<const ByteSource> source_;
  std::int64_t start_ = 0;  ///< These three count in the source.
  std::int64_t next_ = 0;
  std::int64_t end_ = 0;
  std::unique_ptr<Gzip> gzip_;
  bool cut_ = false;
};

}  // namespace poynting
