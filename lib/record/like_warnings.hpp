#pragma once

#include <string>
#include <vector>

#include "fits/time.hpp"

namespace poynting {

/// The first time that a message names, in the JSOC's form or as in a file's name.
std::optional<Time> time_named_in(std::string_view message);

/// One message for each kind, in the order in which the kinds first appear. Messages are of one kind if they
/// name a time or are many, and differ only in times, numbers and files. The earliest stands for all, with
/// their count and times.
std::vector<std::string> once_for_each_kind(const std::vector<std::string>& messages);

}  // namespace poynting
