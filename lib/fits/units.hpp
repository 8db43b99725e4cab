#pragma once

#include <optional>
#include <string_view>

namespace poynting {

/// What a unit measures. Each has a base unit: G, m/s, degrees, km and V/cm.
enum class Dimension { Field, Speed, Angle, Length, Electric };

/// The size of a unit, however it is spelt, in the base unit. Empty if it is not one of this dimension.
std::optional<double> unit_size(std::string_view unit, Dimension dimension);

}  // namespace poynting
