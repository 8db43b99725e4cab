// One smooth velocity for the whole patch, from the induction equation, the Doppler velocity and a prior.
// docs/method.md derives it.
#include "base/error.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "inversion/fit/doppler.hpp"
#include "inversion/fit/induction.hpp"
#include "inversion/fit/posterior.hpp"
#include "inversion/fit/sizes.hpp"
#include "inversion/fit/start.hpp"

namespace poynting {
namespace fit {
namespace {

struct SizeKeyword {
  Size size;
  const char* keyword;
  const char* comment;
  bool needs_doppler;
};

constexpr std::array<SizeKeyword, 13> kSizeKeywords{{
    {Size::HorizontalFlow, "FITVHOR", "[km/s] Prior rms of V_lon and V_lat", false},
    {Size::VerticalFlow, "FITVRAD", "[km/s] Prior rms of V_r", false},
    {Size::BrNoise, "FITBRNOI", "[G] Noise in Br", false},
    {Size::FineFlow, "FITVFINE", "[km/s] Flow too fine for the knots", false},
    {Size::ParallelFlow, "FITVPAR", "[km/s] Flow along B", true},
    {Size::FineParallelFlow, "FITFPAR", "[km/s] Flow along B too fine for the knots", true},
    {Size::Outflow, "FITVOUT", "[km/s] Varying outflow", true},
    {Size::MeanOutflow, "FITMOUT", "[km/s] Mean outflow", true},
    {Size::FineOutflow, "FITFOUT", "[km/s] Outflow too fine for the knots", true},
    {Size::DopplerError, "FITDERR", "[km/s] Smooth Doppler error", true},
    {Size::ErrorByStrength, "FITDSTR", "[km/s] Doppler error that follows |B|", true},
    {Size::DopplerTrend, "FITDTRND", "[km/s] Other Doppler trends", true},
    {Size::DopplerNoise, "FITDNOI", "[km/s] Doppler noise", true},
}};

Design design_for(const Scene& scene, const FitOptions& options, bool with_doppler) {
  const double spacing = options.knot_spacing;
  const Shape shape = scene.window.shape;
  const Scales flow{options.inner_scale / spacing, options.outer_scale / spacing};
  const Scales patchy{options.parallel_scale / spacing, kFalseScales * options.parallel_scale / spacing};
  return {{{shape.rows, spacing / scene.patch.dy(), scene.offset.rows},
           {shape.cols, spacing / scene.dx(shape.rows / 2), scene.offset.cols}},
          with_doppler ? Unknowns{kFields, kTerms} : Unknowns{3, kZeroTerm},
          {flow, flow, flow, patchy, patchy, patchy}};
}

std::vector<Figure> figures_of(const Posterior& posterior, const Sizes& sizes, const FitOptions& options,
                               bool with_doppler) {
  std::vector<Figure> figures{{"FITKNOTS", options.knot_spacing, "[km] Knot spacing that was used"},
                              {"FITSMOOT", options.smoothing, "[km] Smoothing that was used"}};
  for (const auto& [size, keyword, comment, needs_doppler] : kSizeKeywords) {
    if (with_doppler || !needs_doppler) figures.push_back({keyword, sizes[size], comment});
  }
  if (!with_doppler) return figures;
  figures.push_back({"DOPPZERO", kRedshift * posterior.term(kZeroTerm), "[m/s] Fitted Doppler zero"});
  figures.push_back(
      {"DOPPZUNC", -kRedshift * posterior.term_deviation(kZeroTerm), "[m/s] Its standard deviation"});
  return figures;
}

void add_doppler_maps(const Posterior& posterior, const DopplerModel& model, const Scene& scene,
                      const Bitmap& seen, FittedMaps& maps) {
  maps.false_doppler = maps.doppler_residual = Field<Corner>(scene.patch.cells(), 0);
  for_each_row(seen.rows(), [&](int j) {
    const int row = scene.window.row + j;
    for (int i = 0, col = scene.window.col; i < seen.cols(); ++i, ++col) {
      if (seen(j, i) == 0) continue;
      const Equation equation = model.at(j, i);
      const double predicted = posterior.predict(equation);
      const Vec3 sight{equation.fields[0], equation.fields[1], equation.fields[2]};
      maps.false_doppler(row, col) = kRedshift * (predicted - dot(sight, at(maps.velocity, row, col)));
      maps.doppler_residual(row, col) = kRedshift * (equation.observed - predicted);
    }
  });
}

/// Strong field covers up to half of a patch of HMI's pixels, but
/// under a low threshold the noise fills all of it.
double memory_of_fit(Shape corners, const InversionOptions& options) {
  constexpr double kAboveNoise = 200;  // G
  const double share = options.pdfi.bmin < kAboveNoise ? 1 : 0.5;
  constexpr double kHmiPixel = 364;  // km
  constexpr double kBytesForKnot = 7e4;
  constexpr double kKnotsForSpan = 4.0 / 3;  // The edges of the mask need knots beyond their spans.
  const double knots_per_pixel =
      1 / std::pow(std::max(options["knot_spacing"] / kHmiPixel, kFewestPixelsInSpan), 2);
  return kBytesForKnot *
         std::min(share * static_cast<double>(corners.size()) * knots_per_pixel, kKnotsForSpan * kMostSpans);
}

/// Only the mask tells the true need. Past a control group's limit, the system would kill the whole run.
void require_memory(const System& system) {
  constexpr double kWorthAsking = 100e6;
  const double bytes = SparseCholesky::factor_bytes(system.dissection(), system.design().unknowns);
  if (bytes > kWorthAsking && bytes > available_memory())
    throw DataError(
        "the fit needs {} more memory for this mask, and this process has {} left; raise the limit, "
        "pdfi.bmin or fit.knot_spacing, or lower -j",
        readable_size(bytes), readable_size(available_memory()));
}

class Fit final : public Inversion {
 public:
  void complete(const Problem& problem, const InversionOptions& all, Solution& solution) const override {
    const Patch& patch = problem.patch();
    const Bitmap whole_core = erode(solution.masks.corner, kSpeck);
    const FitOptions options = with_suitable_lengths(options_in(all), patch, whole_core);
    const double pixel = std::min(patch.dy(), patch.edge_dx(patch.rows() / 2));
    const Scene scene(
        problem, solution.masks.corner,
        kReach + kFringe +
            static_cast<int>(std::min<double>(kMargin * options.smoothing / pixel, limits::kAxisLength)));
    if (scene.mask.empty()) return set_ideal_field(problem, scene, {}, all, solution);
    const Bitmap reach = dilate(crop(whole_core, scene.window), kReach);
    auto [equations, sampling] = induction_equations(scene, reach, options.smoothing, problem.seconds);
    if (std::ssize(equations) < kFewestEquations)
      solution.warnings.emplace_back(
          "has too few strong pixels side by side to fit a velocity to; use a larger patch, or lower "
          "pdfi.bmin");
    if (equations.empty()) return set_ideal_field(problem, scene, {reach.shape(), {}}, all, solution);
    const Survey survey(scene, reach, equations, options.knot_spacing / pixel, problem.seconds);

    Bitmap seen = crop(without(solution.masks.corner, problem.without_doppler), scene.window);
    seen.assign([&](int j, int i) { return seen(j, i) & reach(j, i); });
    const bool with_doppler = all.pdfi.terms.doppler && !is_empty(seen);
    std::optional<DopplerModel> doppler;
    if (with_doppler)
      doppler.emplace(problem.mean, scene, seen).add_binned(kDopplerBin * options.knot_spacing, equations);

    const Design design = design_for(scene, options, with_doppler);
    Sizes sizes = given_sizes(options);
    ChosenSizes chosen;
    if (!options.fixed) {
      chosen =
          choose_sizes(design, equations, sampling, starting_sizes(options, survey), least_sizes(survey));
      sizes = with_hidden_flows(chosen.sizes, options, survey);
    }
    const double br_noise =
        options.fixed ? options.br_noise : std::max(sizes[Size::BrNoise], survey.br_noise);
    Bitmap fringe = dilate(reach, kFringe);
    fringe.assign([&](int j, int i) { return reach(j, i) | (fringe(j, i) & scene.mask(j, i)); });
    System system(design, design.splines.spans_of(fringe), std::move(equations));
    require_memory(system);
    const auto posterior = std::make_shared<const Posterior>(
        std::move(system), sizes, fringe, TotalWeights(scene, solution.masks.corner, all),
        Noise{sampling.overlap, std::sqrt(2.0) * br_noise / problem.seconds});
    set_ideal_field(problem, scene, posterior->velocity(), all, solution);
    solution.uncertainty = posterior;
    solution.figures = figures_of(*posterior, sizes, options, with_doppler);
    if (!options.fixed)
      solution.figures.insert(solution.figures.end(),
                              {{"FITVTURN", sizes.turning, "[km/s] Prior rms of V_h without divergence"},
                               {"FITROUND", 1.0 * chosen.rounds, "Rounds in which the sizes were chosen"},
                               {"FITCONV", chosen.settled ? 1.0 : 0.0, "1 if the sizes have converged"}});
    if (solution.fitted && doppler) add_doppler_maps(*posterior, *doppler, scene, seen, *solution.fitted);
  }
};

}  // namespace
}  // namespace fit

const Method& fit_method() {
  static constexpr Method kMethod{
      "fit",
      3,
      {true, false, false},
      Method::Finds::VelocityWithUncertainty,
      [](const Patch& /*patch*/) -> std::unique_ptr<const Inversion> { return std::make_unique<fit::Fit>(); },
      fit::kParameters,
      fit::memory_of_fit};
  return kMethod;
}

}  // namespace poynting
