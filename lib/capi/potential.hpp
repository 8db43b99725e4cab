#pragma once

#include "capi/solver.hpp"
#include "potential/tracer.hpp"

struct poynting_potential {
  poynting::Patch patch;
  int threads;
  int layers;
  poynting::PotentialField field;

  /// Made on first use, and shared from then on.
  std::shared_ptr<const poynting::Tracer> tracer() const {
    return tracers.get(0, [&] { return poynting::Tracer(field); });
  }
  mutable poynting::Cache<int, poynting::Tracer> tracers{1};
};
