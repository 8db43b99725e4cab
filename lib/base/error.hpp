#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace poynting {

/// A fault that the user can cure. The message names the cause and the cure.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// A wrong command line, setting or argument.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// Data that cannot be used. It costs the records that need them, and no others.
class DataError : public Error {
 public:
  using Error::Error;
};

/// The output cannot be written, so there is no use in going on.
class OutputError : public Error {
 public:
  using Error::Error;
};

/// A DataError that one input file is to blame for, so that a run can go on without that file.
class FileError : public DataError {
 public:
  FileError(const std::string& path, const std::string& reason)
      : DataError("{}: {}", path, reason), path_(path), reason_(reason) {}
  const std::string& path() const { return path_; }
  const std::string& reason() const { return reason_; }

 private:
  std::string path_;
  std::string reason_;
};

}  // namespace poynting
