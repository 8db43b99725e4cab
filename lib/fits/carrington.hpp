#pragma once

#include "fits/header.hpp"

namespace poynting {

bool is_stonyhurst(const Header& header);

/// The Carrington longitude of Stonyhurst longitude 0, by CRLN_OBS or else by the time. Empty without either.
std::optional<double> central_meridian(const Header& header);

/// Moves a header in Stonyhurst longitude to Carrington longitude, by CRLN_OBS or else by its time. Throws a
/// DataError if it has neither.
void to_carrington(Header& header);

}  // namespace poynting
