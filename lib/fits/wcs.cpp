#include "fits/wcs.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "fits/tidy_wcs.hpp"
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

/// Without a repeated column.
GridAxes synoptic_axes(const Header& header, Shape image) {
  const int cols = image.cols - (repeats_a_column(header, image) ? 1 : 0);
  const double step = 360.0 / cols;
  const bool falling = required_number(header, "CDELT1") < 0;
  // The last column in rising order is the repeated one.
  const double middle = 0.5 * (cols + 1) + (falling ? image.cols - cols : 0);
  const double centre = required_number(header, "CRVAL1") +
                        (middle - required_number(header, "CRPIX1")) * (falling ? -step : step);
  const int rows = sine_rows(header, image).whole;
  return {{0.5 * (cols + 1), wrap_degrees(centre), step},
          {0.5 * (rows + 1), 0, 180.0 / rows},
          falling,
          header.number("CDELT2").value_or(1) < 0};
}

/// By how many degrees so many columns miss a full circle.
double short_of_circle(const Header& header, int cols) {
  return std::abs(std::abs(header.number("CDELT1").value_or(0)) * cols - 360);
}

bool has_standard_writer(const Header& header) {
  return (header.has("LONPOLE") || header.has("LATPOLE") || header.has("WCSAXES")) && !header.has("CGEMNUM");
}

/// Whether the rows reach from pole to pole if latitude rises evenly from CRVAL2, which leaves no doubt that
/// it does.
bool spans_poles_plainly(const Header& header, Shape image) {
  const Axis y{header.number("CRPIX2").value_or(0), header.number("CRVAL2").value_or(0),
               header.number("CDELT2").value_or(0)};
  const double step = std::abs(y.cdelt);
  return std::abs(y.at(0.5 * (image.rows + 1))) < 0.1 * step &&
         std::abs(step * image.rows - 180) < 1.1 * step;
}

/// Asks WCSLIB whether LONPOLE and the like move any pixel from where it would be without them.
bool has_usual_pole(const Header& header, Shape image) {
  Header usual = header;
  usual.erase_if(is_pole_key);
  if (usual.cards().size() == header.cards().size()) return true;
  const SphereProjection stated(header);
  const SphereProjection plain(usual);
  for (const double col : {0.2 * image.cols, 0.7 * image.cols}) {
    for (const double row : {0.3 * image.rows, 0.6 * image.rows}) {
      const auto a = stated.to_sphere({col, row});
      const auto b = plain.to_sphere({col, row});
      if (a.has_value() != b.has_value()) return false;
      if (a && b && std::hypot(degrees_between((*a)[0], (*b)[0]), (*a)[1] - (*b)[1]) > 1e-4) return false;
    }
  }
  return true;
}

Projection heliographic_projection(const Header& header, Shape image, const std::string& code) {
  if (has_matrix(header, "CD") || (code != "car" && code != "cea")) return Projection::Curved;
  const bool oblique = std::abs(header.number("CRVAL2").value_or(0)) > 1e-9;
  const bool standard = has_standard_writer(header);
  if (code == "car" && (!standard || (oblique && spans_poles_plainly(header, image))))
    return Projection::PlateCarree;
  const bool full_circle = short_of_circle(header, image.cols) < 0.1 || repeats_a_column(header, image);
  if ((oblique && standard && (code == "car" || full_circle)) || !has_usual_pole(header, image))
    return Projection::Curved;
  if (code == "car") return Projection::PlateCarree;
  return full_circle ? Projection::SineLatitude : Projection::EqualArea;
}

}  // namespace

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
  if (first == "long") return Projection::PlateCarree;
  return is_heliographic(header) ? heliographic_projection(header, image, first.substr(5))
                                 : Projection::Other;
}

bool is_ambiguous_plate_carree(const Header& header, Shape image) {
  return is_heliographic(header) && projection_of(header, image) == Projection::PlateCarree &&
         !header.has("CGEMNUM") && std::abs(header.number("CRVAL2").value_or(0)) > 1e-9 &&
         !spans_poles_plainly(header, image);
}

bool repeats_a_column(const Header& header, Shape image) {
  return short_of_circle(header, image.cols - 1) < std::min(0.1, short_of_circle(header, image.cols));
}

SineRows sine_rows(const Header& header, Shape image) {
  // CUNIT2 is no guide: the step is in sine latitude, or that in degrees, or a plain 180 degrees over the
  // rows.
  const double stated = header.number("CDELT2").value_or(0);
  const double step = std::abs(stated) * (std::abs(stated) * image.cols < 40 ? 1 : kDegree);
  if (image.rows > 2 && std::abs(step * (image.rows - 1) - 2) < 0.1 * step) return {0, image.rows - 1, true};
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
  if (projection == Projection::Curved)
    throw DataError(
        "its grid is rotated or oblique, which this segment's cannot be; remap it so that rows follow "
        "latitude");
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
