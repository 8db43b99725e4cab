#pragma once

#include "report/history.hpp"

/// The tables of one history.
namespace poynting {

std::string rates_csv(const History& history);
std::string areas_csv(const History& history);
std::string left_out_csv(const History& history);

/// A Markdown table of every column that the rates can have, in their order.
std::string columns_table();

/// Empty for no value.
std::string number_cell(std::optional<double> value);
std::string text_cell(const std::string& text);

}  // namespace poynting
