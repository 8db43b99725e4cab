#include "fits/units.hpp"

#include <map>
#include <string>

#include "base/angles.hpp"
#include "base/text.hpp"

namespace poynting {

std::optional<double> unit_size(std::string_view unit, Dimension dimension) {
  using Sizes = std::map<std::string, double>;
  static const std::map<Dimension, Sizes> kSizes{
      {Dimension::Field,
       {{"g", 1},
        {"gauss", 1},
        {"gs", 1},
        {"mx/cm2", 1},
        {"mxcm-2", 1},
        {"maxwell/cm2", 1},
        {"kg", 1e3},
        {"t", 1e4},
        {"tesla", 1e4},
        {"mt", 10},
        {"ut", 1e-2},
        {"nt", 1e-5}}},
      {Dimension::Speed,
       {{"m/s", 1},
        {"ms-1", 1},
        {"m/sec", 1},
        {"km/s", 1e3},
        {"kms-1", 1e3},
        {"km/sec", 1e3},
        {"cm/s", 1e-2},
        {"cms-1", 1e-2},
        {"cm/sec", 1e-2}}},
      {Dimension::Angle,
       {{"deg", 1},
        {"degree", 1},
        {"degrees", 1},
        {"arcmin", 1.0 / 60},
        {"arcsec", 1.0 / 3600},
        {"rad", 1 / kDegree},
        {"radian", 1 / kDegree},
        {"radians", 1 / kDegree}}},
      {Dimension::Length, {{"km", 1}, {"m", 1e-3}, {"cm", 1e-5}, {"solrad", 6.957e5}}},
      {Dimension::Electric, {{"v/cm", 1}, {"vcm-1", 1}, {"volts/cm", 1}, {"v/m", 1e-2}, {"vm-1", 1e-2}}}};
  // The one unit whose letter case matters.
  if (dimension == Dimension::Length && trim(unit) == "Mm") return 1e3;
  std::string plain = lower_case(unit);
  std::erase_if(plain, [](char c) { return std::string_view(" ^*.()[]").find(c) != std::string_view::npos; });
  const Sizes& sizes = kSizes.at(dimension);
  const auto found = sizes.find(plain);
  return found == sizes.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string> stated_unit(const Header& header) {
  return header.flag("BUNIT") == true ? "T" : header.text("BUNIT");
}

}  // namespace poynting
