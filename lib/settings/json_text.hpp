#pragma once

#include "settings/codec.hpp"

namespace poynting {

/// Parses JSON with comments. Throws a UsageError for a repeated key, and for a text that is past the limits,
/// before any memory is spent on it. Throws a Json::exception if it is not JSON.
Json parse_json(const std::string& text);

/// Cut to a length that fits a message.
std::string shortened(const std::string& text);

}  // namespace poynting
