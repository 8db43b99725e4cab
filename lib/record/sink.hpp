#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace poynting {

/// The numbers that a task reports.
using Metrics = std::map<std::string, double>;

/// Where the files of one record are written.
class RecordSink {
 public:
  virtual ~RecordSink() = default;

  /// What the names of the files start with.
  virtual const std::string& record() const = 0;
  /// The path to write the file to that will get this name.
  virtual std::string begin_file(const std::string& name) = 0;
  virtual void end_file(const std::string& name, std::uint64_t digest) = 0;
  /// Takes note of the warnings in the headers, so that the user is told of them.
  virtual void add_warnings(const std::set<std::string>& warnings) = 0;
};

}  // namespace poynting
