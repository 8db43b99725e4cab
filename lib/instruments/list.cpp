#include "instruments/instrument.hpp"

namespace poynting {

/// Declares and calls the function by which an instrument's file offers it.
#define POYNTING_INSTRUMENT(function)  \
  extern const Instrument& function(); \
  all.push_back(&function())

const std::vector<const Instrument*>& instruments() {
  static const std::vector<const Instrument*> kAll = [] {
    std::vector<const Instrument*> all;
    POYNTING_INSTRUMENT(cgem_records);
    POYNTING_INSTRUMENT(sharp_cea);
    POYNTING_INSTRUMENT(full_disc);
    POYNTING_INSTRUMENT(sharp_ccd);
    POYNTING_INSTRUMENT(bharp);
    POYNTING_INSTRUMENT(disc_components);
    POYNTING_INSTRUMENT(harp_components);
    POYNTING_INSTRUMENT(smarp);
    POYNTING_INSTRUMENT(jsoc_synoptic);
    POYNTING_INSTRUMENT(gong);
    POYNTING_INSTRUMENT(adapt);
    POYNTING_INSTRUMENT(simulation_slices);
    POYNTING_INSTRUMENT(plain_map);
    return all;
  }();
  return kAll;
}

}  // namespace poynting
