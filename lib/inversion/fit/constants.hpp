#pragma once

/// Every number of the fit that is not a setting, with its reason. docs/method.md shows where each acts.
namespace poynting::fit {

// Where V is fitted. All are in pixels.

/// The mask first loses this much all round, which removes the specks that noise has lifted over the
/// threshold.
inline constexpr int kSpeck = 1;
/// What is left then grows by this, so that the equations see the field's edge move.
inline constexpr int kReach = 3;
/// The ragged edge of a noisy mask lies within this much more. It has no equations, but moves with its
/// neighbours.
inline constexpr int kFringe = 3;
/// With fewer induction equations, even the mean flow and its noise are not fixed.
inline constexpr int kFewestEquations = 6;

// The induction equation. Lengths are in units of the smoothing.

/// B_h is noisier than Br, and noise in a factor biases a fit toward zero. So B_h first passes a filter this
/// wide.
inline constexpr double kFilterWidth = 1.6;
/// The distance between equations. Closer ones would only repeat each other.
inline constexpr double kStride = 2;
/// So far from the mask, the smoothing and the filter still draw on B.
inline constexpr double kMargin = 6;
/// An equation needs this share of its Gaussian to fall on data.
inline constexpr double kLeastCover = 0.95;

// The Doppler equation

/// Its data are summed over squares of this many knot spacings, which the splines cannot resolve anyway.
inline constexpr double kDopplerBin = 0.6;
/// This share of the pixels is weaker than the field B*, which is the unit of all laws of |B|.
inline constexpr double kStrongShare = 0.99;
/// The sign of Br is rounded off over this share of B*, which is about its noise.
inline constexpr double kSignWidth = 0.04;

/// A law of |B| / B* that is linear between even nodes, and constant beyond them.
struct Nodes {
  int count;
  double first;
  double last;
};
/// For the Doppler error, from the mask's threshold to the umbra.
inline constexpr Nodes kErrorNodes{6, 0.1, 1};
/// For the mean outflow, from the plage to the penumbra.
inline constexpr Nodes kOutflowNodes{3, 0.15, 0.55};
/// The mean outflow is a polynomial of the field's inclination, with so many terms.
inline constexpr int kOutflowPowers = 3;
/// The false velocities are patchy: their outer scale is so many times fit.parallel_scale.
inline constexpr double kFalseScales = 3;

// The sizes to start from, in km/s. Those of the false velocities were measured in a sunspot of AR 11158.

inline constexpr double kUsualOutflow = 1;
inline constexpr double kUsualFineOutflow = 0.3;
/// Of the Doppler zero, and of the error that follows |B|.
inline constexpr double kUsualOffset = 0.2;
/// Of the smooth Doppler error, and of the trends.
inline constexpr double kUsualError = 0.1;
/// The share of the flow along B that is too fine for the knots.
inline constexpr double kFineShare = 1.0 / 3;
/// The mean flow's prior is so many times as wide as that of the other flows, so that a drift does not
/// shrink.
inline constexpr double kMeanFlowWidth = 4;
/// It is also at least so many times the survey's speed.
inline constexpr double kMeanFlowOverSurvey = 10;
/// What a survey finds on the Sun. Data outside this range are taken to be in other units, and all speeds are
/// scaled.
inline constexpr double kSlowest = 0.03;
inline constexpr double kFastest = 0.3;
/// The noise in Br starts within this factor of the survey's.
inline constexpr double kNoiseRange = 3;

// The least sizes, as shares of the survey's. Exact data would drive some to 0, and leave N singular.

inline constexpr double kLeastSpeed = 0.02;
inline constexpr double kLeastBrNoise = 0.5;
/// The survey's own noise is at least this share of the strongest field, which is what single precision
/// holds.
inline constexpr double kRounding = 1e-6;
/// Its speed is at least this share of the speed of that noise. A field that changes only in its last bits is
/// at rest.
inline constexpr double kLeastOfNoise = 0.01;

// The flows that hardly change Br, so that the evidence understates them

/// The flow that turns without converging gets at least this share of fit.horizontal_speed. By default that
/// is 0.08 km/s: the speed of a spot that turns by 3 degrees an hour, 15 pixels from its centre.
inline constexpr double kTurningShare = 0.32;
/// It gets at most so many times the speed that changes Br as much as the noise does. Exact data hide no
/// flow, and a wide prior would only fit the errors of the derivatives.
inline constexpr double kHiddenByNoise = 6;
/// The prior takes V as independent of B. But a flux tube rises fastest just where B_h is strongest, so the
/// shrinking of a slow V_r adds up in the totals. Its prior is therefore widened toward fit.vertical_speed,
/// by at most this factor. A faster V_r is seen well, and would overshoot. The value is measured: with 1, one
/// simulation loses 10% more of its helicity.
inline constexpr double kRiseWidth = 2.5;

// The lengths, where the settings do not suit the data

/// A knot spacing holds at least so many pixels, or the splines would have more unknowns than data.
inline constexpr double kFewestPixelsInSpan = 2;
/// A small region still gets so many spans along its longer side, unless they would have under so many
/// pixels.
inline constexpr double kFewestSpans = 4;
inline constexpr double kPixelsInSmallSpan = 6;
/// More spans than this would take over 600 MB, so the knots move apart.
inline constexpr double kMostSpans = 12000;

// The choice of sizes

/// The real data, and simulated sets that fill two vectors of the solver.
inline constexpr int kColumns = 16;
/// The sizes come from a sample of at most so many spans, in square tiles of this side. That bounds their
/// cost.
inline constexpr int kSampledSpans = 512;
inline constexpr int kTileSide = 8;
/// Added to both sides of a ratio, in degrees of freedom. A size that the data say little about then stays
/// put.
inline constexpr double kInertia = 0.1;
/// The Doppler zero looks just like a uniform rise. It counts only at three standard deviations, which is
/// this in the square, so that clean Doppler data can still show a rise.
inline constexpr double kZeroMargin = 9;
/// The sizes have settled when the real data differ from the simulated ones by at most so many of their
/// standard deviations in every statistic. A closer match would only fit chance.
inline constexpr double kSettled = 1;
/// A variance that would change by less than this share has settled too. That moves no total.
inline constexpr double kSettledShare = 0.03;
/// If they have not by then, the header says so.
inline constexpr int kMostRounds = 20;
/// Each round mixes the steps of so many earlier ones, and changes no size by more than this factor.
inline constexpr int kMixedRounds = 3;
inline constexpr double kLongestStep = 3;
/// The first rounds leave a start that is far off, and are not worth mixing.
inline constexpr int kPlainRounds = 2;
/// No running sum of three has neighbours that correlate by more than the root of 1/2.
inline constexpr double kMostCorrelation = 0.7;

}  // namespace poynting::fit
