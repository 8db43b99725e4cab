#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fits/time.hpp"

namespace poynting {

struct Shard {
  int index = 0;
  int count = 1;
};

/// What every batch command takes from its command line.
struct BatchOptions {
  std::vector<std::string> inputs;
  std::vector<std::string> model;  ///< A second set of inputs, for the commands that compare two.
  std::string output;              ///< Empty for the commands that write no file.
  int threads = 1;
  std::optional<Time> from;
  std::optional<Time> to;
  Shard shard;
  bool force = false;
  bool strict = false;
  bool dry_run = false;

  bool in_range(Time time) const { return (!from || time >= *from) && (!to || time <= *to); }
};

}  // namespace poynting
