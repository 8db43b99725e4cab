#pragma once

#include <string>
#include <string_view>

#include "fits/input_stream.hpp"

namespace poynting {

/// Holds the members of archives that cannot be read where they lie. It has no name, so nothing is left
/// behind.
class Spool final : public ByteSource {
 public:
  /// It takes its space in this folder, which it makes when it first needs it. Without one, it is in memory.
  explicit Spool(std::string folder) : folder_(std::move(folder)) {}

  /// Throws a DataError if there is no room.
  void append(std::string_view bytes);

  std::int64_t size() const override { return size_; }
  std::int64_t read_at(std::int64_t offset, char* bytes, std::int64_t count) const override;

 private:
  void create();

  std::string folder_;
  std::string memory_;
  std::shared_ptr<ByteSource> file_;
  int fd_ = -1;
  std::int64_t size_ = 0;
  double room_ = 0;
};

}  // namespace poynting
