#include "report/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace poynting {

Colour colour_at(Palette palette, double fraction) {
  using Stops = std::array<Colour, 5>;
  constexpr Stops kBlueRed{
      {{0.04, 0.19, 0.42}, {0.33, 0.62, 0.80}, {0.97, 0.97, 0.97}, {0.90, 0.48, 0.35}, {0.45, 0.02, 0.11}}};
  constexpr Stops kPurpleOrange{
      {{0.21, 0.06, 0.40}, {0.58, 0.53, 0.77}, {0.97, 0.97, 0.97}, {0.95, 0.63, 0.24}, {0.50, 0.22, 0.02}}};
  const Stops& stops = palette == Palette::BlueRed ? kBlueRed : kPurpleOrange;
  const double place = 2 * (std::clamp(finite_or_zero(fraction), -1.0, 1.0) + 1);
  const int below = std::min(static_cast<int>(place), 3);
  const auto blend = [&](double Colour::*part) {
    return std::lerp(stops[below].*part, stops[below + 1].*part, place - below);
  };
  return {blend(&Colour::red), blend(&Colour::green), blend(&Colour::blue)};
}

double round_limit(double value) {
  if (!(value > 1e-300 && value < 1e300)) return 1;
  const double decade = std::pow(10.0, std::floor(std::log10(value)));
  for (const double step : {1, 2, 5}) {
    if (step * decade >= value * (1 - 1e-9)) return step * decade;
  }
  return 10 * decade;
}

double robust_peak(const Image& image) {
  const double floor = 1e-3 * peak(image);
  std::vector<double> sizes;
  // A sample of a large map is enough for a limit that is then rounded.
  const std::size_t step = image.size() / 30000 * 2 + 1;
  for (std::size_t k = 0; k < image.size(); k += step) {
    if (std::abs(image.data()[k]) > floor) sizes.push_back(std::abs(image.data()[k]));
  }
  if (sizes.empty()) return 0;
  const auto chosen = sizes.begin() + std::ssize(sizes) * 99 / 100;
  std::nth_element(sizes.begin(), chosen, sizes.end());
  return *chosen;
}

double usual_peak(std::vector<double> peaks) {
  std::erase_if(peaks, [](double value) { return !(value > 0); });
  if (peaks.empty()) return 0;
  std::sort(peaks.begin(), peaks.end());
  return *std::prev(std::upper_bound(peaks.begin(), peaks.end(), 3 * peaks[(peaks.size() - 1) / 2]));
}

ScaledUnit::ScaledUnit(double size, const std::string& unit) : name(unit) {
  const int decade = static_cast<int>(std::floor(std::log10(size) + 1e-9));
  if (decade >= -1 && decade <= 3) return;
  const std::array<const char*, 10> digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  factor = std::pow(10.0, decade);
  name = "10";
  for (const char c : std::to_string(decade)) name += c == '-' ? "⁻" : digits[c - '0'];
  name += unit.empty() ? "" : " " + unit;
}

std::string ScaledUnit::label(double value) const {
  return fmt::format("{}{:g}", value < 0 ? "−" : "", std::abs(value) / factor);
}

std::vector<double> ticks_between(double low, double high, int count) {
  const double step = round_limit((high - low) / count);
  std::vector<double> ticks;
  for (int k = 0; k <= count; ++k) {
    const double tick = (std::ceil(low / step - 1e-9) + k) * step;
    if (tick <= high + 1e-9 * step) ticks.push_back(tick + 0.0);  // Adding 0 turns -0 into 0.
  }
  return ticks;
}

}  // namespace poynting
