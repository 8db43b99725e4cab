#include "budget/total.hpp"

namespace poynting {

/// The columns come in this order, so a new total goes to the end.
const Totals& all_totals() {
  using namespace totals;
  static const Totals kAll{
      &kEnergy,          &kHelicity,      &kOpenHelicity,      &kFreeEnergy,
      &kEnergyEmergence, &kEnergyShear,   &kHelicityEmergence, &kHelicityShear,
      &kHelicityTheta,   &kOpenEmergence, &kOpenShear,         &kOpenTheta,
  };
  return kAll;
}

}  // namespace poynting
