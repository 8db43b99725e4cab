#pragma once

#include <optional>
#include <string>

#include "fits/header.hpp"
#include "grid/array.hpp"

/// The JSOC's headers describe their own pixels, and so show when those were changed and the header was not.
/// Each function gives a warning with its cure, or nothing.
namespace poynting {

/// By the HARP's box, for an image in the CEA projection whose steps are in degrees.
std::optional<std::string> misfits_its_box(const Header& header, Shape shape);

/// By DATAVALS and MISSVALS, for an image on the pixels of HMI's CCD.
std::optional<std::string> outgrew_its_counts(const Header& header, Shape shape);

/// Whether values with this peak are so far from DATAMIN and DATAMAX that the whole image is worth a look.
/// `factor` has turned the file's values into the unit that they are in.
bool may_be_rescaled(double largest, const Header& header, double factor);
/// By DATAMIN and DATAMAX, for a whole image.
std::optional<std::string> was_rescaled(const Image& values, const Header& header, double factor);

}  // namespace poynting
