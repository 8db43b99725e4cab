#pragma once

#include <fcntl.h>

#include <span>

#include "store/draft.hpp"

namespace poynting {

/// A file of a draft that is filled with the machine's own little-endian numbers.
class BinaryFile {
 public:
  BinaryFile(Draft& draft, std::string name)
      : draft_(draft), name_(std::move(name)), file_(draft.begin_file(name_), O_WRONLY | O_CREAT | O_TRUNC) {}

  std::int64_t position() const { return position_; }
  void seek(std::int64_t position) { position_ = position; }

  void add_text(std::string_view bytes) {
    file_.write_at(position_, bytes);
    position_ += std::ssize(bytes);
  }
  template <class Values>
  void add_all(const Values& values) {
    add_text({reinterpret_cast<const char*>(values.data()), values.size() * sizeof *values.data()});
  }
  template <class... Numbers>
  void add(Numbers... numbers) {
    (add_all(std::span(&numbers, 1)), ...);
  }

  void finish() {
    file_.close();
    draft_.end_file(name_);
  }

 private:
  Draft& draft_;
  std::string name_;
  Descriptor file_;
  std::int64_t position_ = 0;
};

}  // namespace poynting
