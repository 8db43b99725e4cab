#pragma once

#include <string>

#include "fits/time.hpp"
#include "record/segment.hpp"

namespace poynting {

/// A file's name without its folder and its endings (.fits, .gz, .fz, a repeated download's .1). Empty unless
/// the name is that of a finished FITS file.
std::string fits_stem(std::string_view path);
bool is_unfinished_download(std::string_view path);

/// The segment that a stem or an EXTNAME ends in, of any family. Null if there is none.
const SegmentInfo* segment_named(std::string_view stem);
/// The segment of an input record that bx, by, bz, vx, vy, vz or vlos stands for.
const SegmentInfo* cartesian_segment(std::string_view word);

/// cgem.pdfi_output.11158.20110215_000600_TAI. It is made of numbers alone, so no header can steer it.
std::string record_name(Family family, int number, Time time);

}  // namespace poynting
