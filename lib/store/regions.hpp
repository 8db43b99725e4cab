#pragma once

#include <map>

#include "instruments/input_file.hpp"
#include "store/folder.hpp"

namespace poynting {

/// Which HARP owns each region number in an output folder. Two HARPs can carry one NOAA number: the first to
/// be seen keeps it, and the other gets 100000 + HARPNUM, in this run and in all later ones.
class RegionNumbers {
 public:
  RegionNumbers() = default;
  explicit RegionNumbers(const OutputFolder& folder);

  /// An observed series keeps the number that its HARP was given first, since NOAA_AR can change.
  int claim(Family family, int wanted, int harp);
  /// The caller holds the lock named kLockName from loading to saving.
  void save(const OutputFolder& folder) const;
  static constexpr const char* kLockName = "regions";

 private:
  std::map<int, int> harps_;  ///< By region number.
  bool changed_ = false;
};

}  // namespace poynting
