#pragma once

#include "base/error.hpp"
#include "resume/rules.hpp"
#include "resume/task.hpp"

namespace poynting {

std::uint64_t series_key(const Series& series, Role role);

/// Today's input, as recipes see it. Safe to share among threads.
class Inventory {
 public:
  /// `withdrawn` names the records that have left the input folders.
  Inventory(const PlanInput& input, const std::set<std::string>& withdrawn);

  /// With its inputs. Throws a FileError if one of them is damaged.
  Recipe recipe_of(const Task& task) const;
  InputChange change_of(const Recipe& recipe) const;
  InputChange change_of(const InputFingerprint& input) const;
  /// Of all the records in the series of this key, usable or not.
  std::set<Time> times_of(std::uint64_t series) const;

 private:
  InputChange compare(const InputFile& file, const InputFingerprint& input) const;

  Index& index_;
  std::multimap<std::pair<std::uint64_t, Time>, const Record*> records_;
  /// By the time and the segment that their headers or names give.
  std::multimap<std::pair<std::string, std::string_view>, const InputFile*> broken_;
  std::set<std::pair<std::uint64_t, std::string>> withdrawn_;
};

}  // namespace poynting
