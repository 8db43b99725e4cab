#include "fits/tidy_wcs.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/coordinates.hpp"
#include "fits/units.hpp"

namespace poynting {
namespace {

std::string axis_type(const Header& header, int axis) {
  return lower_case(header.text(fmt::format("CTYPE{}", axis)).value_or(""));
}

bool is_latitude(const std::string& type) { return type.starts_with("crlt-") || type.starts_with("hglt-"); }
bool is_longitude(const std::string& type) { return type.starts_with("crln-") || type.starts_with("hgln-"); }

bool same_steps(const LinearPart& a, const LinearPart& b) {
  const auto near = [&](int i) {
    return std::hypot(a[i][0] - b[i][0], a[i][1] - b[i][1]) <= 1e-3 * std::hypot(a[i][0], a[i][1]);
  };
  return near(0) && near(1);
}

/// The standard lets PC overrule CD, and both overrule CROTA2. A tool that changed one of them may have left
/// the others.
std::set<std::string> contradicting_steps(const Header& header, const LinearPart& linear) {
  std::set<std::string> warnings;
  const auto compare = [&](const char* used, const char* unused, std::string_view dropped, bool keep_turn) {
    Header other = header;
    other.erase_if([&](std::string_view key) {
      return is_matrix_key(key) &&
             (key.starts_with("PC") || key.starts_with(dropped) || (!keep_turn && key.starts_with("CROTA")));
    });
    if (!same_steps(linear, linear_part(other)))
      warnings.insert(
          fmt::format("its {0} and {1} disagree about where its pixels lie, and {0} is used, as the FITS "
                      "standard says; remove the one that is wrong",
                      used, unused));
  };
  const bool pc = has_matrix(header, "PC");
  const bool cd = has_matrix(header, "CD");
  // Beside CD, astropy and others write a CDELT of 1.
  const bool cdelt = header.number("CDELT1") && header.number("CDELT2") &&
                     (header.number("CDELT1") != 1 || header.number("CDELT2") != 1);
  if (pc && cd) compare("PC", "CD", "PC", false);
  if (cd && !pc && cdelt && linear[0][1] == 0 && linear[1][0] == 0) compare("CD", "CDELT", "CD", true);
  if (pc && cdelt && header.number("CROTA2").value_or(0) != 0) compare("PC", "CROTA2", "CD", true);
  return warnings;
}

void swap_keys(Header& header, const std::string& a, const std::string& b) {
  const Header old = header;
  header.erase_if([&](std::string_view key) { return key == a || key == b; });
  for (const Header::Card& card : old.cards()) {
    if (card.key == a || card.key == b) header.set(card.key == a ? b : a, card.value);
  }
}

void put_longitude_first(Header& header, LinearPart& linear) {
  std::swap(linear[0], linear[1]);
  for (const std::string key : {"CTYPE", "CUNIT", "CRVAL"}) swap_keys(header, key + "1", key + "2");
  for (int k = 0; k < 5; ++k) swap_keys(header, fmt::format("PV1_{}", k), fmt::format("PV2_{}", k));
}

/// A unit that is no angle, such as the "sin(deg)" of synoptic maps, is left for its reader to judge.
void convert_to_degrees(Header& header, LinearPart& linear) {
  for (int axis = 0; axis < 2; ++axis) {
    const std::string unit = fmt::format("CUNIT{}", axis + 1);
    const std::string value = fmt::format("CRVAL{}", axis + 1);
    const auto size = unit_size(header.text(unit).value_or("deg"), Dimension::Angle);
    if (!size) continue;
    header.set(unit, "deg");
    if (const auto reference = header.number(value)) header.set(value, *reference * *size);
    for (double& step : linear[axis]) step *= *size;
  }
  // The CEA projection's one parameter only stretches its second axis.
  if (const auto stretch = header.number("PV2_1"); stretch > 0 && axis_type(header, 1).ends_with("cea")) {
    for (double& step : linear[1]) step *= *stretch;
    header.erase_if([](std::string_view key) { return key == "PV2_1"; });
  }
}

bool is_negligible(double part, double beside) { return std::abs(part) < 1e-6 * std::abs(beside); }

}  // namespace

bool is_heliographic(const Header& header) { return is_longitude(axis_type(header, 1)); }

TidyWcs::TidyWcs(Header given, Shape stored) : header(std::move(given)), shape(stored) {
  const std::string first = axis_type(header, 1);
  const std::string second = axis_type(header, 2);
  const bool swapped = is_latitude(first) && is_longitude(second);
  const bool flat = unit_size(header.text("CUNIT1").value_or(""), Dimension::Length).has_value();
  const bool sphere = !flat && (swapped || is_longitude(first) || first == "long");
  const bool matrix = has_matrix(header, "PC") || has_matrix(header, "CD");
  if ((!flat && !sphere) || (!matrix && !(header.number("CDELT1") && header.number("CDELT2")))) return;
  if (sphere && (swapped || is_latitude(second)) && first != "long" && first.substr(5) != second.substr(5))
    throw DataError("its CTYPE1 and CTYPE2 name two different projections; correct the one that is wrong");

  const auto is_plain = [&](const char* key) { return flat || header.text(key) == "deg"; };
  if (!matrix && !swapped && !header.has("CROTA2") && !header.has("PV2_1") && is_plain("CUNIT1") &&
      is_plain("CUNIT2"))
    return;

  LinearPart linear = linear_part(header);
  if (matrix) warnings = contradicting_steps(header, linear);
  if (swapped) put_longitude_first(header, linear);
  if (sphere) convert_to_degrees(header, linear);
  transposed = is_negligible(linear[0][0], linear[0][1]) && is_negligible(linear[1][1], linear[1][0]);
  if (transposed) {
    for (auto& row : linear) std::swap(row[0], row[1]);
    swap_keys(header, "CRPIX1", "CRPIX2");
    shape = {stored.cols, stored.rows};
  }
  header.erase_if(is_matrix_key);
  if (is_negligible(linear[0][1], linear[0][0]) && is_negligible(linear[1][0], linear[1][1])) {
    header.set("CDELT1", linear[0][0]);
    header.set("CDELT2", linear[1][1]);
    return;
  }
  for (int k = 0; k < 4; ++k) header.set(fmt::format("CD{}_{}", k / 2 + 1, k % 2 + 1), linear[k / 2][k % 2]);
  header.erase_if([](std::string_view key) { return key.starts_with("CDELT"); });
}

}  // namespace poynting
