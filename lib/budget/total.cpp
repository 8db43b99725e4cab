#include "budget/total.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace poynting {

std::string Total::rate_column(std::string_view infix) const {
  return fmt::format("{}_rate{}_{}_s", name, infix, unit.in_columns);
}

std::string Total::sum_column(std::string_view infix) const {
  return fmt::format("{}{}_{}", name, infix, unit.in_columns);
}

const Totals& totals_with_errors() {
  static const Totals kTotals = [] {
    Totals list = all_totals();
    std::erase_if(list, [](const Total* total) { return total->weights == nullptr; });
    return list;
  }();
  return kTotals;
}

}  // namespace poynting
