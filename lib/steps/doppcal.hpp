#pragma once

#include "instruments/ccd_frame.hpp"
#include "steps/input_series.hpp"

namespace poynting {

inline const Declaration kDopplerBias{
    {"doppcal", 1}, "CALIBRATION", "poynting doppcal", {"prep.ccd_angle"}, 2.5};

enum class PilMasks { Skip, Write };

/// A full disc is worked on in bands of this many rows.
inline constexpr int kBandRows = 128;

/// Null unless the series is in the frame of the CCD.
const CcdMagnetograph* ccd_of(const Series& series);
/// Measures the convective bias of the Doppler velocity on one record.
Metrics measure_bias(Draft& draft, const Series& series, const Record& record, const SegmentList& segments,
                     PilMasks masks, std::optional<double> ccd_angle);

}  // namespace poynting
