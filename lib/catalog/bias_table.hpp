#pragma once

#include <map>

#include "fits/time.hpp"

namespace poynting {

/// The Doppler bias in m/s at each T_REC.
using BiasTable = std::map<Time, double>;

/// From a CSV file with the columns T_REC and DOPPBIAS. Throws a UsageError that names the line.
BiasTable read_bias_table(const std::string& path);
BiasTable parse_bias_table(const std::string& text);

}  // namespace poynting
