#pragma once

#include <optional>
#include <string_view>

#include "fits/header.hpp"

namespace poynting {

/// What a unit measures. Each has a base unit: G, m/s, degrees, km and V/cm.
enum class Dimension { Field, Speed, Angle, Length, Electric };

/// The size of a unit in the base unit. WCSLIB reads the grammar of the FITS standard, and common spellings
/// such as Gauss and Mx are allowed too. Empty if it is not one of this dimension.
std::optional<double> unit_size(std::string_view unit, Dimension dimension);

/// BUNIT. Some codes write T for tesla without quotes, which makes it a logical.
std::optional<std::string> stated_unit(const Header& header);

}  // namespace poynting
