#pragma once

#include "inversion/options.hpp"

struct poynting_settings {
  poynting::InversionOptions options;
  std::optional<poynting::Terms> terms = {};  ///< Empty for all that the snapshots have data for.
};
