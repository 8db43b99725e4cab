#include "instruments/pointing.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/wcs.hpp"

namespace poynting {
namespace {

bool near(double angle, double wanted) { return std::abs(std::remainder(angle - wanted, 360)) < 2; }

/// In degrees, as CROTA2 would give it.
double angle_of(const LinearPart& linear) { return std::atan2(linear[1][0], linear[0][0]) / kDegree; }

bool is_mirrored(const LinearPart& linear) {
  return linear[0][0] * linear[1][1] < linear[0][1] * linear[1][0];
}

}  // namespace

CcdPointing pixel_pointing(const Header& header) {
  const double x = angle_unit(header, 1, 1.0 / 3600) * kDegree;
  const double y = angle_unit(header, 2, 1.0 / 3600) * kDegree;
  const LinearPart linear = linear_part(header);
  if (linear[0][0] * linear[1][1] == linear[0][1] * linear[1][0])
    throw DataError("its pixels have no size; correct CDELT1 and CDELT2");
  return {{required_number(header, "CRPIX1") - 1, required_number(header, "CRPIX2") - 1},
          {header.number("CRVAL1").value_or(0) * x, header.number("CRVAL2").value_or(0) * y},
          {linear[0][0] * x, linear[1][0] * y},
          {linear[0][1] * x, linear[1][1] * y}};
}

bool has_corner_keywords(const Header& header) {
  const auto from_centre = [&](const std::string& key) {
    return header.number(key).value_or(NAN) - header.number("IM" + key).value_or(key[2] == 'V' ? 0 : NAN);
  };
  const double x = from_centre("CRPIX1");
  const double y = from_centre("CRPIX2");
  if (!(std::hypot(x, y) > 0.01) ||
      header.number("CRPIX1") != std::round(header.number("CRPIX1").value_or(0)))
    return false;
  // The JSOC's CRVAL is that of the corner, or of the pixel beside it.
  const LinearPart linear = linear_part(header);
  const double step = std::hypot(linear[0][0], linear[1][0]);
  return std::hypot(from_centre("CRVAL1"), from_centre("CRVAL2")) > 0 &&
         std::hypot(linear[0][0] * x + linear[0][1] * y - from_centre("CRVAL1"),
                    linear[1][0] * x + linear[1][1] * y - from_centre("CRVAL2")) < 2.5 * step;
}

void repair_corner_keywords(Header& header, Shape shape) {
  const auto number = [&](const std::string& key) { return header.number(key).value_or(0); };
  const bool is_patch = header.has("CRSIZE1")
                            ? shape.cols == number("CRSIZE1") && shape.rows == number("CRSIZE2")
                            : shape.cols < number("IMCRPIX1") || shape.rows < number("IMCRPIX2");
  for (const std::string axis : {"1", "2"}) {
    header.set("CRPIX" + axis, number("IMCRPIX" + axis) - (is_patch ? number("CRPIX" + axis) - 1 : 0));
    header.set("CRVAL" + axis, number("IMCRVAL" + axis));
  }
}

std::optional<double> find_ccd_angle(const Header& header) {
  // A tool that mirrors through CDELT, or turns through a matrix, may leave CROTA2 as it was.
  if (const auto stated = header.number("CROTA2"); stated && near(*stated, 180)) return stated;
  // The JSOC's im_patch.
  const LinearPart linear = linear_part(header);
  if (lower_case(header.history()).find("rotated 180") != std::string::npos && near(angle_of(linear), 0) &&
      !is_mirrored(linear))
    return angle_of(linear) + 180;
  // Keywords that no tool updates, and that also hold during a roll manoeuvre.
  const auto satellite = header.number("SAT_ROT");
  const auto instrument = header.number("INST_ROT");
  return satellite && instrument ? std::optional(*satellite + *instrument) : std::nullopt;
}

bool lies_as_on_ccd(const Header& header) {
  const LinearPart linear = linear_part(header);
  return near(angle_of(linear), 180) && !is_mirrored(linear);
}

CcdPointing pointing_in(const Header& header, std::optional<double> ccd_angle, Provenance& provenance) {
  CcdPointing pointing = pixel_pointing(header);
  if (!ccd_angle && lies_as_on_ccd(header)) return pointing;
  if (const auto angle = ccd_angle ? ccd_angle : find_ccd_angle(header)) {
    pointing.azimuth_x = {std::cos(*angle * kDegree), std::sin(*angle * kDegree)};
    pointing.azimuth_y = {-pointing.azimuth_x.y, pointing.azimuth_x.x};
    return pointing;
  }
  const double angle = angle_of(linear_part(header));
  const char* cure = "give the original files, or their CROTA2 with --set prep.ccd_angle=180";
  const bool says_hmi =
      lower_case(header.text("TELESCOP").value_or("") + header.text("INSTRUME").value_or("")).find("hmi") !=
      std::string::npos;
  if (says_hmi || has_matrix(header, "PC") || has_matrix(header, "CD")) {
    throw DataError(
        "its pixels were turned or mirrored (they lie at {:.1f} degrees, and HMI's CCD at 180), so the axes "
        "of its azimuth are not known; {}",
        angle, cure);
  }
  provenance.warnings.insert(
      fmt::format("the azimuth is taken along the image's axes, which lie at {:.0f} degrees where HMI's CCD "
                  "lies at 180; if a tool has turned the pixels, {}",
                  angle, cure));
  return pointing;
}

}  // namespace poynting
