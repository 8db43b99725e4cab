#pragma once

#include <map>
#include <set>

#include "fits/header.hpp"

namespace poynting {

/// One step of processing, in the terms of the SOLARNET recommendations.
struct Step {
  std::string kind;        ///< PRSTEPn
  std::string procedure;   ///< PRPROCn
  std::string parameters;  ///< PRPARAn, as JSON.
  bool operator==(const Step&) const = default;
};

/// How a record came to be.
struct Provenance {
  std::vector<Step> steps;
  std::map<std::string, std::uint32_t> parents;  ///< The DATASUM of each file that was read, by name.
  std::set<std::string> remarks = {};            ///< What reading them showed, for the log alone.
  /// Warnings about the result. They go into its header, and on to later stages, so they name no folder.
  std::set<std::string> warnings = {};

  /// Counts the other's files among this one's parents, and takes over what was said of them.
  void merge_parents(const Provenance& other);
  void write(Header& header) const;
};

std::vector<Step> read_steps(const Header& header);
std::set<std::string> read_warnings(const Header& header);

}  // namespace poynting
