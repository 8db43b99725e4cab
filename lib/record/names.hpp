#pragma once

#include <string>

#include "fits/time.hpp"
#include "record/segment.hpp"

namespace poynting {

/// Without its folder.
std::string file_name(std::string_view path);
/// A file's name without its folder and its endings (.fits, _fits, .gz, .fz, a repeated download's .1). Empty
/// unless the name is that of a finished FITS file.
std::string fits_stem(std::string_view path);
bool is_unfinished_download(std::string_view path);

/// cgem.pdfi_output.11158.20110215_000600_TAI. It is made of numbers alone, so no header can steer it.
std::string record_name(Family family, int number, Time time);

}  // namespace poynting
