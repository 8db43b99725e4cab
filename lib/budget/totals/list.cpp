#include "budget/total.hpp"

namespace poynting {

namespace totals {
extern const Total kWinding, kCurrentWinding, kCurrentHelicity;
}

/// The columns come in this order, so a new total goes to the end.
const Totals& all_totals() {
  using namespace totals;
  static const Totals kAll{
      &kEnergy,      &kHelicity,          &kOpenHelicity,  &kFreeEnergy,     &kEnergyEmergence,
      &kEnergyShear, &kHelicityEmergence, &kHelicityShear, &kHelicityTheta,  &kOpenEmergence,
      &kOpenShear,   &kOpenTheta,         &kWinding,       &kCurrentWinding, &kCurrentHelicity,
  };
  return kAll;
}

}  // namespace poynting
