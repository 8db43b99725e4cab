#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "settings/batch_options.hpp"

namespace poynting {

/// The words given for each option, and their meaning. A word that has none is a UsageError that names the
/// option.
class Arguments {
 public:
  void set(const std::string& name, std::vector<std::string> words) { words_[name] = std::move(words); }

  bool has(const std::string& name) const { return words_.contains(name); }
  std::vector<std::string> words(const std::string& name) const {
    return has(name) ? words_.at(name) : std::vector<std::string>{};
  }
  /// Empty if the option is absent.
  std::string word(const std::string& name) const { return has(name) ? words_.at(name).back() : ""; }

  std::vector<double> numbers(const std::string& name, double least, double most) const;
  std::optional<double> number(const std::string& name, double least, double most) const;
  std::optional<int> whole(const std::string& name, int least, int most) const;
  /// Such as 600x400 or 600,400. One number stands for both.
  std::optional<std::pair<int, int>> pair(const std::string& name, int least, int most) const;
  Shard shard(const std::string& name) const;
  std::vector<Time> times(const std::string& name) const;
  std::optional<Time> time(const std::string& name) const;

 private:
  std::map<std::string, std::vector<std::string>> words_;
};

}  // namespace poynting
