#pragma once

#include <fmt/format.h>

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

/// A result breaks an identity that holds for any input, so the program itself computes wrongly.
class FaultyBuild : public std::logic_error {
 public:
  /// `error` is over the peak of what is compared.
  FaultyBuild(std::string_view identity, double error)
      : std::logic_error(fmt::format(
            "the result is refused, because {} is off by {:.2g} of its peak; this build of poynting computes "
            "wrongly, so build it with another compiler or try POYNTING_SIMD=portable",
            identity, error)) {}
};

enum class Fault {
  Lasting,  ///< It lies in the file's own bytes, and so lasts until they change.
  Passing,
  Blank,  ///< It lasts too, but the file is whole: it only has no data. Its record is a gap, and no error.
};

/// A DataError that one input file is to blame for, so that a run can go on without that file.
class FileError : public DataError {
 public:
  FileError(const std::string& path, const std::string& reason, Fault fault = Fault::Lasting)
      : DataError("{}: {}", path, reason), path_(path), reason_(reason), fault_(fault) {}

  const std::string& path() const { return path_; }
  const std::string& reason() const { return reason_; }
  Fault fault() const { return fault_; }

 private:
  std::string path_;
  std::string reason_;
  Fault fault_;
};

/// Runs `work`, and blames a DataError from it on this file, which a run then goes on without. The fault may
/// lie in a setting or in another file, so it is not remembered.
template <class Work>
auto with_file_error(const std::string& path, Work work) {
  try {
    return work();
  } catch (const FileError&) {
    throw;
  } catch (const DataError& error) {
    throw FileError(path, error.what(), Fault::Passing);
  }
}

/// Runs `work`, and starts the message of a DataError from it with the names of the files that it is about.
template <class Work>
auto with_context(const std::string& files, Work work) {
  try {
    return work();
  } catch (const FileError&) {
    throw;
  } catch (const DataError& error) {
    throw DataError("{}: {}", files, error.what());
  }
}

}  // namespace poynting
