#pragma once

#include <array>
#include <map>
#include <string>

namespace poynting {

/// What a budget sums up. Helicity without "Open" has the padded box as its reference, as HMTOT has.
enum class Rate {
  Energy,
  Helicity,
  OpenHelicity,
  FreeEnergy,
  EnergyEmergence,
  EnergyShear,
  HelicityEmergence,
  HelicityShear,
  HelicityTheta,
  OpenEmergence,
  OpenShear,
  OpenTheta,
};

/// Those that have errors.
inline constexpr std::array kMainRates{Rate::Energy, Rate::Helicity, Rate::OpenHelicity, Rate::FreeEnergy};

struct RateName {
  std::string stem;  ///< What the names of its columns start with.
  bool is_energy;

  /// Such as energy_rate_err_erg_s, for the infix "_err".
  std::string rate_column(const std::string& infix = "") const {
    return stem + "_rate" + infix + (is_energy ? "_erg_s" : "_Mx2_s");
  }
  std::string sum_column(const std::string& infix = "") const {
    return stem + infix + (is_energy ? "_erg" : "_Mx2");
  }
};

inline const std::map<Rate, RateName> kRateNames{{Rate::Energy, {"energy", true}},
                                                 {Rate::Helicity, {"helicity", false}},
                                                 {Rate::OpenHelicity, {"helicity_open", false}},
                                                 {Rate::FreeEnergy, {"free_energy", true}},
                                                 {Rate::EnergyEmergence, {"energy_emergence", true}},
                                                 {Rate::EnergyShear, {"energy_shear", true}},
                                                 {Rate::HelicityEmergence, {"helicity_emergence", false}},
                                                 {Rate::HelicityShear, {"helicity_shear", false}},
                                                 {Rate::HelicityTheta, {"helicity_theta", false}},
                                                 {Rate::OpenEmergence, {"helicity_open_emergence", false}},
                                                 {Rate::OpenShear, {"helicity_open_shear", false}},
                                                 {Rate::OpenTheta, {"helicity_open_theta", false}}};

}  // namespace poynting
