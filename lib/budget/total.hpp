#pragma once

#include <memory>
#include <string>
#include <vector>

#include "inversion/uncertainty.hpp"

namespace poynting {

class FluxMaps;

/// The unit of a sum over time. Its rate is that per second.
struct TotalUnit {
  std::string_view in_columns;
  std::string_view printed;
};
inline constexpr TotalUnit kErg{"erg", "erg"};
inline constexpr TotalUnit kMaxwellSquared{"Mx2", "Mx²"};

/// One quantity that a budget sums up. The tables, the charts, the areas, the errors and the manual follow
/// from the list of them.
struct Total {
  /// A rate per cm^2. Null if the record has none.
  using Density = std::shared_ptr<const Field<Cell>>;

  std::string_view name;  ///< What its columns start with. A record stores it under this name.
  TotalUnit unit;
  std::string_view title;
  std::string_view meaning;  ///< For the manual.
  /// It is the integral of this over an area.
  Density (*density)(const FluxMaps&) = nullptr;
  /// Without a density, it is `whole` less `part`. Both come earlier in the list.
  const Total* whole = nullptr;
  const Total* part = nullptr;
  /// The vector u with which it is the integral of r^ . (cE x u). Only a total that has this gets errors.
  CellVector (*weights)(const FluxMaps&, const Decomposition&, BoundaryField) = nullptr;
  /// For its chart, such as "H". A total without one has no chart of its own.
  std::string_view symbol = {};
  std::string_view when = {};  ///< If some records lack it. Completes "only with".

  /// Such as energy_rate_err_erg_s, for the infix "_err".
  std::string rate_column(std::string_view infix = {}) const;
  std::string sum_column(std::string_view infix = {}) const;
};

using Totals = std::vector<const Total*>;

const Totals& all_totals();
/// Those that have weights. Every record has them.
const Totals& totals_with_errors();

/// Those that some chart or table names. Helicity without "Open" has the padded box as its reference, as
/// HMTOT has.
namespace totals {

extern const Total kEnergy;
extern const Total kEnergyEmergence;
extern const Total kEnergyShear;
extern const Total kFreeEnergy;
extern const Total kHelicity;
extern const Total kHelicityEmergence;
extern const Total kHelicityShear;
extern const Total kHelicityTheta;
extern const Total kOpenHelicity;
extern const Total kOpenEmergence;
extern const Total kOpenShear;
extern const Total kOpenTheta;

}  // namespace totals

/// A density that outlives the FluxMaps.
inline Total::Density borrowed(const Field<Cell>& density) { return {std::shared_ptr<void>(), &density}; }

}  // namespace poynting
