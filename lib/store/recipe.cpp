#include "store/recipe.hpp"

#include <algorithm>

namespace poynting {

void Recipe::uses(Algorithm algorithm) {
  int& revision = revisions[std::string(algorithm.name)];
  revision = std::max(revision, algorithm.revision);
}

bool Recipe::same_method(const Recipe& wanted) const {
  const auto has_revision = [&](const auto& entry) {
    const auto ours = revisions.find(entry.first);
    return (ours == revisions.end() ? 1 : ours->second) == entry.second;
  };
  return maker == wanted.maker && (wanted.extras == 0 || extras == wanted.extras) &&
         std::all_of(wanted.revisions.begin(), wanted.revisions.end(), has_revision);
}

bool Recipe::satisfies(const Recipe& wanted) const {
  return same_method(wanted) && settings == wanted.settings && inputs == wanted.inputs &&
         given == wanted.given;
}

bool Recipe::includes(const Recipe& wanted) const {
  return std::includes(inputs.begin(), inputs.end(), wanted.inputs.begin(), wanted.inputs.end()) &&
         std::includes(given.begin(), given.end(), wanted.given.begin(), wanted.given.end());
}

}  // namespace poynting
