#pragma once

#include <chrono>

namespace poynting {

/// TAI - UTC in seconds, at the start of a UTC day. It is 0 before 1960, when UTC began.
double tai_minus_utc(std::chrono::sys_days day);

}  // namespace poynting
