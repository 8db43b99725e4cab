#include "fits/wcs.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "fits/units.hpp"
#include "fits/writer.hpp"

namespace poynting {
namespace {

std::optional<double> length_unit(const Header& header, int axis) {
  return unit_size(header.text(fmt::format("CUNIT{}", axis)).value_or(""), Dimension::Length);
}

/// The JSOC keeps CDELT in single precision, which turns 0.03 into 0.0299999993.
double without_rounding(double step) {
  const double round = parse_number(fmt::format("{:.3e}", step)).value_or(step);
  return std::abs(round - step) < 1e-7 * std::abs(step) ? round : step;
}

Axis rising(Axis axis, int length) {
  return axis.cdelt > 0 ? axis : Axis{length + 1 - axis.crpix, axis.crval, -axis.cdelt};
}

GridAxes synoptic_axes(const Header& header, Shape image) {
  const double step = 360.0 / image.cols;
  const bool falling = required_number(header, "CDELT1") < 0;
  const double centre =
      required_number(header, "CRVAL1") +
      (0.5 * (image.cols + 1) - required_number(header, "CRPIX1")) * (falling ? -step : step);
  const int rows = sine_rows(header, image).whole;
  return {{0.5 * (image.cols + 1), centre - 360 * std::floor(centre / 360), step},
          {0.5 * (rows + 1), 0, 180.0 / rows},
          falling,
          header.number("CDELT2").value_or(1) < 0};
}

}  // namespace

double required_number(const Header& header, std::string_view key) {
  const auto value = header.number(key);
  if (!value)
    throw DataError("it has no number in {}; export it again with protocol=fits, or add the keyword", key);
  return *value;
}

double angle_unit(const Header& header, int axis, double if_absent) {
  const auto unit = header.text(fmt::format("CUNIT{}", axis));
  const auto size = unit ? unit_size(*unit, Dimension::Angle) : if_absent;
  if (!size) throw DataError("its CUNIT{} is '{}', which is no angle; use deg", axis, *unit);
  return *size;
}

double solar_radius(const Header& header) {
  const double metres = header.number("RSUN_REF").value_or(kSolarRadius * 1e3);
  if (metres < 1e7 || metres > 1e17)
    throw DataError("its RSUN_REF of {} is no radius in metres; correct or remove it", metres);
  return metres / 1e3;
}

Projection projection_of(const Header& header, Shape image) {
  if (length_unit(header, 1)) return Projection::Cartesian;
  const std::string first = lower_case(header.text("CTYPE1").value_or(""));
  if (first.empty()) return Projection::None;
  if (first == "hpln-tan") return Projection::Helioprojective;
  if (first == "crln-car" || first == "hgln-car" || first == "long") return Projection::PlateCarree;
  if (first != "crln-cea" && first != "hgln-cea") return Projection::Other;
  const bool full_circle = std::abs(std::abs(header.number("CDELT1").value_or(0)) * image.cols - 360) < 0.1;
  return full_circle ? Projection::SineLatitude : Projection::EqualArea;
}

bool has_matrix(const Header& header, std::string_view prefix) {
  const std::array elements{"1_1", "1_2", "2_1", "2_2"};
  return std::any_of(elements.begin(), elements.end(),
                     [&](const char* element) { return header.has(std::string(prefix) + element); });
}

LinearPart linear_part(const Header& header) {
  const auto element = [&](const char* prefix, int i, int j, double fallback) {
    return header.number(fmt::format("{}{}_{}", prefix, i, j)).value_or(fallback);
  };
  // Beside a PC matrix, a CD matrix is a leftover, as WCSLIB takes it.
  if (has_matrix(header, "CD") && !has_matrix(header, "PC")) {
    return {
        {{element("CD", 1, 1, 0), element("CD", 1, 2, 0)}, {element("CD", 2, 1, 0), element("CD", 2, 2, 0)}}};
  }
  const double x = required_number(header, "CDELT1");
  const double y = required_number(header, "CDELT2");
  if (has_matrix(header, "PC")) {
    return {{{x * element("PC", 1, 1, 1), x * element("PC", 1, 2, 0)},
             {y * element("PC", 2, 1, 0), y * element("PC", 2, 2, 1)}}};
  }
  const double turn = header.number("CROTA2").value_or(0) * kDegree;
  return {{{x * std::cos(turn), -y * std::sin(turn)}, {x * std::sin(turn), y * std::cos(turn)}}};
}

SineRows sine_rows(const Header& header, Shape image) {
  // CUNIT2 is no guide: the step is in sine latitude, or that in degrees, or a plain 180 degrees over the
  // rows.
  const double stated = header.number("CDELT2").value_or(0);
  const double step = std::abs(stated) * (std::abs(stated) * image.cols < 40 ? 1 : kDegree);
  const double middle = 0.5 * (image.rows + 1);
  const double reference = header.number("CRPIX2").value_or(middle);
  const bool short_of_poles =
      step * image.rows < 1.97 || (step * (image.rows + 0.75) < 2 && std::abs(reference - middle) > 0.25);
  if (step == 0 || !short_of_poles) return {0, image.rows};
  const double whole = std::round(2 / step);
  const double equator = (stated < 0 ? image.rows + 1 - reference : reference) -
                         std::sin(header.number("CRVAL2").value_or(0) * kDegree) / step;
  const double first = 0.5 * (whole + 1) - equator;
  if (!header.has("CRPIX2") || whole > limits::kAxisLength || whole * image.cols > limits::kPixels ||
      std::abs(first - std::round(first)) > 0.1 || first < -0.5 || first + image.rows > whole + 0.5) {
    throw DataError(
        "its rows do not reach the poles, and CRPIX2 and CDELT2 do not place them among those of a whole "
        "map; correct them, or give the whole map");
  }
  return {static_cast<int>(std::lround(first)), static_cast<int>(whole)};
}

GridAxes grid_axes(const Header& header, Shape image) {
  const Projection projection = projection_of(header, image);
  if (projection == Projection::SineLatitude) return synoptic_axes(header, image);
  const LinearPart linear = linear_part(header);
  if (!(std::abs(linear[0][1]) < 1e-6 * std::abs(linear[0][0]) &&
        std::abs(linear[1][0]) < 1e-6 * std::abs(linear[1][1]))) {
    throw DataError("its grid is rotated or has no spacing; remap it so that CROTA2 is 0 and no CDELT is");
  }
  const bool flat = projection == Projection::Cartesian;
  const bool exact = flat || header.text("CREATOR") == kCreator;
  const auto axis = [&](int n) {
    const auto unit = flat ? length_unit(header, n) : angle_unit(header, n, 1);
    if (!unit) throw DataError("its CUNIT1 is a length but its CUNIT2 is not; give both in km, m, cm or Mm");
    const auto number = [&](const char* name, double if_flat) {
      const std::string key = fmt::format("{}{}", name, n);
      return flat ? header.number(key).value_or(if_flat) : required_number(header, key);
    };
    const double step = linear[n - 1][n - 1] * *unit;
    const Axis result{number("CRPIX", 1), number("CRVAL", 0) * *unit, exact ? step : without_rounding(step)};
    if (!(std::abs(step) > 1e-9 && std::abs(step) < 1e12 && std::abs(result.at(0) / step) < 1e9)) {
      throw DataError("its CDELT{0}, CRPIX{0} or CRVAL{0} is absurd; correct it", n);
    }
    return result;
  };
  const Axis x = axis(1);
  const Axis y = axis(2);
  return {rising(x, image.cols), rising(y, image.rows), x.cdelt < 0, y.cdelt < 0};
}

Image oriented(Image image, const GridAxes& axes) {
  if (image.empty() || (!axes.mirror_x && !axes.mirror_y)) return image;
  return make_array(image.shape(), [&](int j, int i) {
    return image(axes.mirror_y ? image.rows() - 1 - j : j, axes.mirror_x ? image.cols() - 1 - i : i);
  });
}

void write_wcs(Header& header, const Frame& frame, Shape extra, WcsStyle style) {
  const bool flat = frame.geometry() == Geometry::Cartesian;
  const auto write_axis = [&](int n, const char* type, Axis axis) {
    header.set(fmt::format("CTYPE{}", n), type);
    header.set(fmt::format("CUNIT{}", n), flat ? "km" : "deg");
    header.set(fmt::format("CRPIX{}", n), axis.crpix);
    header.set(fmt::format("CRVAL{}", n), axis.crval);
    header.set(fmt::format("CDELT{}", n), axis.cdelt);
  };
  write_axis(1, flat ? "X" : "CRLN-CAR", frame.x_axis(extra));
  write_axis(2, flat ? "Y" : "CRLT-CAR", frame.y_axis(extra, style));
  if (flat) return;
  header.set("RSUN_REF", frame.radius() * 1e3, "[m] Radius of the surface");
  header.set("MINCOLAT", (90 - frame.y(frame.cells().rows)) * kDegree, "[rad] Outer corners of the grid");
  header.set("MAXCOLAT", (90 - frame.y(0)) * kDegree, "[rad]");
  header.set("MINLON", frame.x(0) * kDegree, "[rad]");
  header.set("MAXLON", frame.x(frame.cells().cols) * kDegree, "[rad]");
}

}  // namespace poynting
