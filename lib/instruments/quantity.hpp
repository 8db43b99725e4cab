#pragma once

#include "instruments/instrument.hpp"

namespace poynting {

/// Weighs what a map's name, header and unit say of whether it is Br, which is the segment `br`. The result
/// is for a lone map: its `segment` is null.
Identity weigh_map(const Candidate& file, const SegmentInfo& br);
/// The same for a map that needs no other file, and so is used wherever it lies.
Identity weigh_whole_map(const Candidate& file);

/// The stem of a JSOC name without the words that a user has added after the segment, as in
/// ..._tai.br_upscaled. Empty if it has no such words, or if they say that it is another quantity, as in
/// ..._tai.br_potential.
std::string without_added_words(std::string_view stem);

/// For a file that is known to hold this instead. With `br`, the user can still overrule that.
Identity other_quantity(std::string_view what, const SegmentInfo* br = nullptr);
Identity line_of_sight(const SegmentInfo* br = nullptr);
/// For a synoptic map that does not go round the Sun.
Identity cut_in_longitude();

/// The setting by which the user says that a map is Br.
inline constexpr std::string_view kSayItIsBr = "--set maps.quantity=br";

}  // namespace poynting
