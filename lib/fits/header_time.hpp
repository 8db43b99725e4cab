#pragma once

#include "fits/header.hpp"
#include "fits/time.hpp"

namespace poynting {

/// The time in one keyword, on the scale that TIMESYS gives. Throws a DataError if that scale is unknown.
std::optional<Time> time_in(const Header& header, std::string_view key);

/// T_REC, or else the best of the other keywords that hold a time. Throws a DataError if T_REC is garbled.
std::optional<Time> record_time(const Header& header);

}  // namespace poynting
