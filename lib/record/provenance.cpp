#include "record/provenance.hpp"

#include <fmt/format.h>

#include "base/version.hpp"
#include "fits/writer.hpp"

namespace poynting {
namespace {

/// Keywords have eight characters, which leaves two for the number.
constexpr int kMostNumbered = 99;

}  // namespace

void Provenance::merge_parents(const Provenance& other) {
  parents.insert(other.parents.begin(), other.parents.end());
  remarks.insert(other.remarks.begin(), other.remarks.end());
  warnings.insert(other.warnings.begin(), other.warnings.end());
}

void Provenance::write(Header& header) const {
  header.set("CREATOR", std::string(kCreator));
  header.set("VERS_SW", kVersion);
  header.set("HASH_SW", source_revision());
  int n = 0;
  for (auto step = steps.end() - std::min<std::ptrdiff_t>(std::ssize(steps), kMostNumbered);
       step != steps.end(); ++step) {
    header.set(fmt::format("PRSTEP{}", ++n), step->kind);
    header.set(fmt::format("PRPROC{}", n), step->procedure);
    header.set(fmt::format("PRPARA{}", n), step->parameters);
  }
  n = 0;
  for (const std::string& warning : warnings) {
    if (++n <= kMostNumbered) header.set(fmt::format("WARN{}", n), warning);
  }
  n = 0;
  for (const auto& [name, datasum] : parents) {
    const bool wide = ++n > kMostNumbered;
    header.set(fmt::format("{}{}", wide ? "PARNT" : "PARENT", n), name);
    header.set(fmt::format("{}{}", wide ? "PRSUM" : "PARSUM", n), std::to_string(datasum),
               "DATASUM of that parent");
  }
}

std::set<std::string> read_warnings(const Header& header) {
  std::set<std::string> warnings;
  for (int n = 1; header.text("CREATOR") == kCreator && n <= kMostNumbered; ++n) {
    const auto warning = header.text(fmt::format("WARN{}", n));
    if (!warning) break;
    warnings.insert(*warning);
  }
  return warnings;
}

std::vector<Step> read_steps(const Header& header) {
  std::vector<Step> steps;
  for (int n = 1; n <= kMostNumbered; ++n) {
    const auto kind = header.text(fmt::format("PRSTEP{}", n));
    if (!kind) break;
    steps.push_back({*kind, header.text(fmt::format("PRPROC{}", n)).value_or("unknown"),
                     header.text(fmt::format("PRPARA{}", n)).value_or("{}")});
  }
  return steps;
}

}  // namespace poynting
