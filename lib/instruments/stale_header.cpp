#include "instruments/stale_header.hpp"

#include <fmt/format.h>

#include <cmath>

namespace poynting {
namespace {

/// Smoothing or binning lowers a peak by less than this.
constexpr double kMostLoweredPeak = 8;

/// One axis of an image, against the box that it was cut from.
struct BoxAxis {
  BoxAxis(const Header& header, int axis, const char* low, const char* high, int count)
      : pixels(count),
        box(std::abs((header.number(high).value_or(NAN) - header.number(low).value_or(NAN)) /
                     header.number(fmt::format("CDELT{}", axis)).value_or(NAN))),
        reference(header.number(fmt::format("CRPIX{}", axis)).value_or(NAN)) {}

  /// A few pixels are often trimmed from the far end, which moves none.
  double slack() const { return 2 + 0.05 * box; }
  bool fills_box() const { return std::abs(pixels - box) <= slack(); }
  bool centred_in_box() const { return std::abs(reference - 0.5 * (box + 1)) <= 1; }
  bool centred_in_image() const { return std::abs(reference - 0.5 * (pixels + 1)) <= slack(); }

  double pixels;
  double box;  ///< In pixels.
  double reference;
};

double stated_peak(const Header& header) {
  return std::max(std::abs(header.number("DATAMIN").value_or(NAN)),
                  std::abs(header.number("DATAMAX").value_or(NAN)));
}

}  // namespace

std::optional<std::string> misfits_its_box(const Header& header, Shape shape) {
  const BoxAxis x(header, 1, "LONDTMIN", "LONDTMAX", shape.cols);
  const BoxAxis y(header, 2, "LATDTMIN", "LATDTMAX", shape.rows);
  if (!(x.box > 1 && y.box > 1)) return {};
  const bool old_reference = x.centred_in_box() && y.centred_in_box() && !x.fills_box() && !y.fills_box();
  const bool reference_of_other_size = x.fills_box() && y.fills_box() && !x.centred_in_image() &&
                                       !y.centred_in_image() &&
                                       std::abs(x.reference / x.box - y.reference / y.box) < 0.02;
  const double growth = x.pixels / x.box;
  const bool old_step = growth > 1.4 && std::abs(y.pixels / y.box / growth - 1) < 0.02;
  if (!old_reference && !reference_of_other_size && !old_step) return {};
  return fmt::format(
      "its header seems not to fit its {} x {} pixels: by CDELT the HARP's box (LONDTMIN to LATDTMAX) is "
      "{:.0f} x {:.0f}, and "
      "CRPIX is at ({:g}, {:g}); if the image was cut or resized, correct CRPIX and CDELT, and if they are "
      "right, remove LONDTMIN",
      shape.cols, shape.rows, x.box, y.box, x.reference, y.reference);
}

std::optional<std::string> outgrew_its_counts(const Header& header, Shape shape) {
  const double stated = header.number("DATAVALS").value_or(NAN) + header.number("MISSVALS").value_or(NAN);
  const bool native_step = std::abs(std::abs(header.number("CDELT1").value_or(0)) - 0.504) < 0.005;
  // A turned image is at most about twice as large, and a full disc counts only the pixels on the Sun.
  if (!(native_step && stated > 0 && static_cast<double>(shape.size()) > 2.2 * stated)) return {};
  return fmt::format(
      "it has {} pixels, but its header counts {:.0f} (DATAVALS and MISSVALS); if the image was resized, "
      "correct CRPIX and "
      "CDELT, and if they are right, remove DATAVALS",
      shape.size(), stated);
}

bool may_be_rescaled(double largest, const Header& header, double factor) {
  return largest * 2 * kMostLoweredPeak < factor * stated_peak(header);
}

std::optional<std::string> was_rescaled(const Image& values, const Header& header, double factor) {
  const double stated_least = header.number("DATAMIN").value_or(NAN);
  const double stated_most = header.number("DATAMAX").value_or(NAN);
  if (!(stated_least < stated_most)) return {};
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  std::int64_t count = 0;
  for (const double value : values) {
    least = value < least ? value : least;
    most = value > most ? value : most;
    count += std::isnan(value) ? 0 : 1;
  }
  const double ratio = (most - least) / (stated_most - stated_least);
  const bool alike = std::abs(most - ratio * stated_most) < 1e-3 * (most - least);
  const bool all_pixels = header.integer("DATAVALS") == count;
  // After a change of unit, DATAMIN and DATAMAX may be in the new unit or in the old one.
  const auto is_off = [&](double unit) {
    return (alike && (ratio < 0.6 * unit || ratio > 1.5 * unit)) ||
           (all_pixels && ratio * kMostLoweredPeak < unit);
  };
  if (!(ratio > 0) || !is_off(factor) || !is_off(1)) return {};
  return fmt::format(
      "its values run from {:.4g} to {:.4g}, but its DATAMIN and DATAMAX say {:.4g} to {:.4g}; if a tool has "
      "applied BSCALE twice, "
      "get the file again, and if the values are right, remove those two keywords",
      least / factor, most / factor, stated_least, stated_most);
}

}  // namespace poynting
