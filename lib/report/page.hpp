#pragma once

#include "report/history.hpp"

namespace poynting {

std::string csv_name(const History& history);

/// index.html. It needs nothing but the pictures beside it. `warnings` are those that concern no one region.
std::string format_page(const std::vector<History>& regions, const std::vector<std::string>& warnings);

}  // namespace poynting
