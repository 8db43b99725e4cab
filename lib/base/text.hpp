#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace poynting {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

bool is_digits(std::string_view text);

/// A finite number that fills the whole text. Fortran's D exponents are allowed.
std::optional<double> parse_number(std::string_view text);

/// The number of single-character edits between two words.
int edit_distance(std::string_view a, std::string_view b);

/// Replaces control characters by \xNN, so that foreign text cannot steer a terminal or fake a log line.
std::string printable(std::string_view text);

/// A byte count such as "1.5 GB".
std::string readable_size(double bytes);

}  // namespace poynting
