#pragma once

#include "prep/camera.hpp"
#include "record/provenance.hpp"

namespace poynting {

/// Where the pixels of an HMI image point, and which axes its azimuth refers to. `ccd_angle` is the CROTA2
/// that the user says the image had before it was turned. A fault is a DataError that lacks only the file's
/// name.
CcdPointing pointing_in(const Header& header, std::optional<double> ccd_angle, Provenance& provenance);

/// The same where the axes of an azimuth do not matter.
CcdPointing pixel_pointing(const Header& header);

/// Whether CRPIX and CRVAL give the first corner of a HARP on the CCD, and IMCRPIX gives disc centre. The
/// JSOC's internal HARP series have such keywords, on their full-disc segments too.
bool has_corner_keywords(const Header& header);
/// Rewrites them as the FITS standard means them, for an image of this shape.
void repair_corner_keywords(Header& header, Shape shape);

/// Whether the pixels lie as they do on HMI's CCD outside roll manoeuvres: upside down, and not mirrored.
bool lies_as_on_ccd(const Header& header);
/// The angle of the CCD's own axes, for an image that lies otherwise. Empty if the header does not tell.
std::optional<double> find_ccd_angle(const Header& header);

}  // namespace poynting
