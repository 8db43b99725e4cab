#pragma once

#include <set>
#include <string>
#include <vector>

#include "fits/time.hpp"

namespace poynting {

struct Flare {
  Time peak;
  std::string goes_class;   ///< Such as M1.2. Empty if the list gives none.
  double peak_flux = 0;     ///< In W/m^2, from that class.
  int noaa = 0;             ///< As the list gives it, or 0 for none.
  bool everywhere = false;  ///< Whether its list has no numbers at all. It is then marked on every region.

  bool belongs_to(const std::set<int>& noaa_numbers) const;
};

/// The lists of the HEK, of NOAA's NCEI and of the SWPC. Throws a UsageError that names the file and the
/// line.
std::vector<Flare> read_flares(const std::string& path);

/// Those that peak in this time, and either belong to these NOAA regions or are marked everywhere. They come
/// in order of time, and each once.
std::vector<Flare> flares_of(const std::vector<Flare>& all, const std::set<int>& noaa_numbers, Time start,
                             Time end);

}  // namespace poynting
