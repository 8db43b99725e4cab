#include "fits/units.hpp"

#include <wcsunits.h>

#include <map>
#include <string>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/coordinates.hpp"

namespace poynting {
namespace {

const char* base_unit(Dimension dimension) {
  constexpr std::array kBases{"G", "m/s", "deg", "km", "V/cm"};
  return kBases.at(static_cast<int>(dimension));
}

enum class LetterCase { Counts, Ignored };

/// A word that people write, as the FITS standard has it.
std::string standard_word(const std::string& word, LetterCase letters) {
  static const std::map<std::string, std::string> kNames{{"gauss", "G"},          {"gs", "G"},
                                                         {"kgauss", "kG"},        {"kilogauss", "kG"},
                                                         {"mx", "(G.cm2)"},       {"maxwell", "(G.cm2)"},
                                                         {"maxwells", "(G.cm2)"}, {"tesla", "T"},
                                                         {"weber", "Wb"},         {"sec", "s"},
                                                         {"volt", "V"},           {"volts", "V"},
                                                         {"deg", "deg"},          {"degree", "deg"},
                                                         {"degrees", "deg"},      {"rad", "rad"},
                                                         {"radian", "rad"},       {"radians", "rad"},
                                                         {"arcsec", "arcsec"},    {"arcsecs", "arcsec"},
                                                         {"arcmin", "arcmin"}};
  static const std::map<std::string, std::string> kSymbols{
      {"g", "G"},   {"kg", "kG"}, {"t", "T"},    {"mt", "mT"},    {"ut", "uT"},
      {"nt", "nT"}, {"v", "V"},   {"wb", "Wb"},  {"m", "m"},      {"cm", "cm"},
      {"km", "km"}, {"s", "s"},   {"ms", "m.s"}, {"kms", "km.s"}, {"cms", "cm.s"}};
  const std::string lower = lower_case(word);
  if (kNames.contains(lower)) return kNames.at(lower);
  return letters == LetterCase::Ignored && kSymbols.contains(lower) ? kSymbols.at(lower) : word;
}

std::string standard_spelling(std::string_view unit, LetterCase letters) {
  std::string text;
  std::string word;
  for (const char c : std::string(unit) + ' ') {
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z')) {
      word += c;
    } else {
      text += standard_word(std::exchange(word, ""), letters);
      if (c != '[' && c != ']') text += c;
    }
  }
  return std::string(trim(text));
}

std::optional<double> converted_by_wcslib(const std::string& unit, Dimension dimension) {
  double scale = 0;
  double offset = 0;
  double power = 0;
  const auto lock = enter_wcslib();
  if (wcsunits(unit.c_str(), base_unit(dimension), &scale, &offset, &power) != 0 || offset != 0 ||
      power != 1 || !(scale > 1e-100 && scale < 1e100))
    return {};
  // So that a power of ten is exact.
  const double round = parse_number(fmt::format("{:.3e}", scale)).value_or(scale);
  return std::abs(round - scale) < 1e-13 * scale ? round : scale;
}

}  // namespace

std::optional<double> unit_size(std::string_view unit, Dimension dimension) {
  unit = trim(unit);
  if (unit == base_unit(dimension) || (dimension == Dimension::Field && unit == "Mx/cm^2")) return 1;
  if (unit.empty() || unit.size() > 68 || unit == "deg") return {};
  if (dimension == Dimension::Length && lower_case(unit) == "solrad")
    return 6.957e5;  // The IAU's, and astropy's.
  for (const LetterCase letters : {LetterCase::Counts, LetterCase::Ignored}) {
    if (const auto size = converted_by_wcslib(standard_spelling(unit, letters), dimension)) return size;
  }
  return {};
}

std::optional<std::string> stated_unit(const Header& header) {
  return header.flag("BUNIT") == true ? "T" : header.text("BUNIT");
}

}  // namespace poynting
