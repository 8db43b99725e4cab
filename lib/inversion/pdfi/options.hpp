#pragma once

#include "grid/masks.hpp"
#include "inversion/inductive.hpp"

namespace poynting {

/// The terms that are added to the inductive one, P.
struct Terms {
  bool doppler = true;
  bool flct = true;
  bool ideal = true;
  bool operator==(const Terms&) const = default;
};

/// B_LOS inside the Doppler weight.
enum class LosField {
  Exact,  ///< B . l, as in the paper.
  Jsoc,   ///< The root of the summed squares of B_i l_i, as the JSOC computes it.
};

/// Where the Doppler term acts.
enum class DopplerRegion { Everywhere, RadialPils };

/// The terms whose inputs are multiplied by the strong-field mask.
enum class MaskedTerms { All, DopplerOnly };

struct PdfiOptions {
  Terms terms;
  double bmin = 250;  ///< G
  int iterations = 25;
  double sigma_pil = 1;
  LosField los_field = LosField::Exact;
  DopplerRegion doppler_region = DopplerRegion::Everywhere;
  BoundaryField boundary = BoundaryField::FluxImbalance;
  MaskRule mask_rule = MaskRule::Any;
  MaskedTerms masked_terms = MaskedTerms::All;
  bool keep_terms = false;
};

}  // namespace poynting
