#include "instruments/screening.hpp"

#include <cstring>

#include <fmt/format.h>
#include "base/text.hpp"

namespace poynting {
namespace {

/// The usual mark for no data that lies within what a field or a flow can be.
bool is_mark(double value) {
  return std::abs(value) >= 9999 && std::abs(value) < 10000 &&
         std::abs(100 * value - std::round(100 * value)) < 0.1;
}

/// The largest magnitude up to `limit`.
double peak_within(const Image& values, double limit) {
  double largest = 0;
  for (const double value : values)
    largest = std::abs(value) <= limit ? std::max(largest, std::abs(value)) : largest;
  return largest;
}

std::optional<Flaw> too_small(double largest, const SegmentInfo& segment, std::size_t pixels) {
  if (segment.unit.dimension == Dimension::Angle && largest > 0.5 && largest < 6.3 && pixels > 400)
    return Flaw{
        Flaw::Kind::WrongSize,
        fmt::format("its angles reach only {:.3g} degrees, as if they were radians; correct its BUNIT",
                    largest)};
  if (segment.family == Family::Map && largest > 0 && largest < 0.5)
    return Flaw{
        Flaw::Kind::WrongSize,
        fmt::format("its field reaches only {:.3g} G, as if it were in tesla; check its BUNIT", largest)};
  return {};
}

}  // namespace

// Every pixel of every file comes by here, and only explicit vectors make
// the compiler use its instruction for the maximum.
double peak_of_numbers(const Image& values) {
  using Pair = double __attribute__((vector_size(16)));
  Pair highest[2]{};
  Pair lowest[2]{};
  const double* value = values.begin();
  while (values.end() - value >= 4) {
    for (int k = 0; k < 2; ++k, value += 2) {
      Pair pair;
      std::memcpy(&pair, value, sizeof pair);
      highest[k] = pair > highest[k] ? pair : highest[k];
      lowest[k] = pair < lowest[k] ? pair : lowest[k];
    }
  }
  double largest = 0;
  for (int k = 0; k < 4; ++k) largest = std::max({largest, highest[k / 2][k % 2], -lowest[k / 2][k % 2]});
  for (; value != values.end(); ++value) largest = std::max(largest, std::abs(*value));
  return largest;
}

bool looks_typed(double value) { return std::abs(100 * value - std::round(100 * value)) < 1e-6; }

std::optional<Flaw> screen_values(Image& values, const SegmentInfo& segment) {
  if (segment.largest == 0) return {};
  const double largest = peak_of_numbers(values);
  if (largest <= segment.largest && !is_mark(largest)) return too_small(largest, segment, values.size());

  const double limit = largest <= segment.largest ? 9998 : segment.largest;
  const double possible = peak_within(values, limit);
  double least_impossible = largest;
  std::int64_t count = 0;
  for (const double value : values) {
    if (std::abs(value) > limit) least_impossible = std::min(least_impossible, std::abs(value));
    count += std::abs(value) > limit ? 1 : 0;
  }
  // Fill values stand apart from the data, or are all alike. Data in a wrong unit run on through the limit.
  const bool apart = possible > 0 && least_impossible > 1.5 * possible && 2 * count < std::ssize(values);
  const bool alike = least_impossible > 0.999 * largest && least_impossible > 1.2 * possible;
  if (!apart && !alike) {
    if (largest <= segment.largest) return {};
    return Flaw{
        Flaw::Kind::WrongSize,
        fmt::format(
            "{} of its values are past {:g}, up to {:.3g}, which is physically impossible; check its BUNIT",
            count, limit * segment.unit.stored, largest * segment.unit.stored)};
  }
  for (double& value : values) value = std::abs(value) > limit ? NAN : value;
  return Flaw{
      Flaw::Kind::FillValues,
      fmt::format("{} of its pixels hold fill values, up to {:.3g}, and are left out; write NaN for no data",
                  count, largest * segment.unit.stored)};
}

std::optional<std::string> past_stated_range(const Image& field, const Header& header, double factor) {
  constexpr double kStrongestOfHmi = 5000;
  const auto least = header.number("DATAMIN");
  const auto most = header.number("DATAMAX");
  const bool hmi = lower_case(header.text("TELESCOP").value_or("")).find("hmi") != std::string::npos;
  const double stated = least && most ? factor * std::max(std::abs(*least), std::abs(*most)) : 0;
  if (stated == 0 && !hmi) return {};
  const double largest = peak_of_numbers(field);
  const bool past_header = stated > 0 && largest > 1.5 * stated && factor <= 1;
  if (!past_header && !(hmi && largest > 1.2 * kStrongestOfHmi)) return {};
  return fmt::format(
      "its field reaches {:.0f} G, far past the {:.0f} G {}; if it was binned, take the mean of the pixels "
      "and "
      "not their sum",
      largest, past_header ? stated : kStrongestOfHmi,
      past_header ? "of its DATAMIN and DATAMAX" : "that HMI can give");
}

std::optional<std::string> zero_blocks(const Image& field) {
  constexpr int kSide = 6;
  constexpr double kFaint = 0.01;  // G. A model's field fades through this before it is 0.
  const Shape tiles{field.rows() / kSide, field.cols() / kSide};
  const auto any_in = [&](int j, int i, auto test) {
    for (int row = j * kSide; row < (j + 1) * kSide; ++row) {
      const double* first = field.row(row) + static_cast<std::ptrdiff_t>(i) * kSide;
      if (std::any_of(first, first + kSide, test)) return true;
    }
    return false;
  };
  int count = 0;
  bool abrupt = false;
  for (int j = 0; j < tiles.rows; ++j) {
    for (int i = 0; i < tiles.cols; ++i) {
      if (any_in(j, i, [](double value) { return value != 0; })) continue;
      ++count;
      for (const auto& [row, col] : {std::pair(j - 1, i), {j + 1, i}, {j, i - 1}, {j, i + 1}}) {
        abrupt =
            abrupt ||
            (row >= 0 && col >= 0 && row < tiles.rows && col < tiles.cols &&
             any_in(row, col, [](double value) { return std::abs(value) > 100 * kFaint; }) &&
             !any_in(row, col, [](double value) { return value != 0 && std::abs(value) < kFaint * kFaint; }));
      }
    }
  }
  if (!abrupt) return {};
  return fmt::format(
      "{:.2g}% of its field is in blocks of exact zeros, which are read as a field of 0 G; write NaN for no "
      "data",
      100.0 * count / static_cast<double>(tiles.size()));
}

bool looks_like_counts(const Image& values) {
  return std::none_of(values.begin(), values.end(),
                      [](double value) { return value < 0 || value > std::floor(value); }) &&
         std::any_of(values.begin(), values.end(), [](double value) { return value > 0; });
}

}  // namespace poynting
