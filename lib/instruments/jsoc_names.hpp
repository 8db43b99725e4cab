#pragma once

#include <optional>
#include <string>

#include "fits/header.hpp"
#include "fits/time.hpp"

/// The names that exports get: hmi.sharp_cea_720s.377.20110215_000000_TAI.Br from the JSOC, and the same with
/// underscores from Fido and the VSO. A stem is in lower case, without its folder and its endings.
namespace poynting {

/// Without the number that Fido gives a repeated download.
std::string_view download_stem(std::string_view stem);
/// What stands where the segment's name would.
std::string_view segment_word(std::string_view stem);
/// From DRMS_ID, or else from the stem. Empty if neither names one.
std::string jsoc_series(const Header& header, std::string_view stem);
/// A tool such as pandas writes T_REC in ISO form, keeps its digits and drops its TAI. This puts TAI back if
/// the name has the same digits, or if they are those of one of HMI's slots. Returns whether it did.
bool restore_tai(Header& header, std::string_view stem);

/// For a file whose header cannot be read.
std::optional<Time> time_in_name(std::string_view stem);

}  // namespace poynting
