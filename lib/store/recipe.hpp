#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "fits/time.hpp"

namespace poynting {

/// One input file, known by its place and its content. Its name and folder do not matter.
struct InputFingerprint {
  std::uint64_t series = 0;  ///< A hash of the series' name and number.
  Time time;
  std::string segment;  ///< Empty for a record whose files were deleted before the upgrade to format 2.
  std::uint64_t content = 0;

  bool operator==(const InputFingerprint&) const = default;
  // Written out, since older versions of libc++ have no <=> for strings.
  bool operator<(const InputFingerprint& other) const {
    return std::tie(series, time, segment, content) <
           std::tie(other.series, other.time, other.segment, other.content);
  }
};

/// A step whose revision rises whenever a change corrects its results.
struct Algorithm {
  std::string_view name;
  int revision;
};

/// All that an output depends on.
struct Recipe {
  std::string maker;  ///< The stage that writes it.
  std::uint64_t settings = 0;
  /// Of the settings for files that are added on request and change no others. 0 if none are asked for.
  std::uint64_t extras = 0;
  std::map<std::string, int> revisions = {};  ///< One that is not listed is 1.
  std::set<InputFingerprint> inputs = {};
  /// Hashes of what counts for one time, and is no file of a record, such as a line of the bias table.
  std::set<std::pair<Time, std::uint64_t>> given = {};

  void uses(Algorithm algorithm);
  /// Whether it has the maker, the revisions and any extras that `wanted` has.
  bool same_method(const Recipe& wanted) const;
  /// Whether an output made by this recipe is what `wanted` would make.
  bool satisfies(const Recipe& wanted) const;
  /// Whether it used all the input that `wanted` would.
  bool includes(const Recipe& wanted) const;
};

}  // namespace poynting
