#include "potential/potential.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "grid/operators.hpp"
#include "solve/poisson.hpp"

namespace poynting {
namespace {

/// erg for G^2 km^3.
constexpr double kEnergyUnit = kCmPerKm * kCmPerKm * kCmPerKm / (8 * kPi);

std::optional<Continuation> continuation_if(bool wanted, const Patch& patch, Layers layers,
                                            RadialEquation equation, int first) {
  require_solvable(patch.cells());
  return wanted ? std::optional(Continuation(patch, layers, equation, first)) : std::nullopt;
}

double quadratic_form(const Image& matrix, const Weights& weights) {
  double sum = 0;
  for (int a = 0; a < matrix.rows(); ++a) {
    for (int b = 0; b < matrix.cols(); ++b) sum += weights[a] * matrix(a, b) * weights[b];
  }
  return sum;
}

}  // namespace

PotentialField::PotentialField(const Patch& patch, const MagneticField& b, const PotentialOptions& options)
    : patch_(patch),
      options_(options),
      mean_br_(options.net_flux == NetFlux::Keep ? area_mean(patch, b.r) : 0),
      from_br_(continuation_if(options.bh_weight < 1, patch, options.layers, RadialEquation::Bercik, 1)),
      from_bh_(continuation_if(options.bh_weight > 0, patch, options.layers, RadialEquation::Laplace,
                               from_br_ ? from_br_->end_term() : 1)),
      expansion_(patch.cells(), (from_bh_ ? from_bh_ : from_br_)->end_term()) {
  expansion_.set_term(0, Image(patch.cells(), 1));
  if (from_br_) from_br_->fill(b.r, options.sides, expansion_);
  if (from_bh_) from_bh_->fill(divergence(patch, b.h), options.sides, expansion_);

  bercik_residual_ = checked_residual(from_br_, "Bercik's equation");
  laplace_residual_ = checked_residual(from_bh_, "Laplace's equation");
}

std::optional<double> PotentialField::checked_residual(const std::optional<Continuation>& solution,
                                                       std::string_view equation) const {
  if (!solution) return {};
  // The radial modes leave about 1e-9. Rounding adds to that, most in the second difference over the shortest
  // step, which may be the radial one.
  const double thinness = std::max(patch_.narrowest() / options_.layers.thickness(), 1.0);
  const double allowed = 1e-7 + 1000 * laplacian_rounding(patch_) * square(thinness);
  const double residual = solution->residual(options_.sides, expansion_);
  if (residual > allowed) throw FaultyBuild(equation, residual);
  return residual;
}

double PotentialField::memory_needed(Shape cells, const PotentialOptions& options) {
  const int rank = std::min(options.layers.count, 64) + 2;
  const int solutions = options.bh_weight > 0 && options.bh_weight < 1 ? 2 : 1;
  return 8.0 * static_cast<double>(cells.size()) * (rank * solutions + Expansion::batch_layers(cells) + 20);
}

Weights PotentialField::uniform(double value) const {
  Weights weights(0.0, expansion_.terms());
  weights[0] = value;
  return weights;
}

/// B0 R^2 (1/r - 1/R_SS), the potential of the net flux.
Weights PotentialField::monopole_potential(double q) const {
  const Layers layers = options_.layers;
  return uniform(mean_br_ * (layers.top - q * layers.thickness()) / (stretch(q) * stretch(layers.count)));
}

/// A quantity over r/R, taken from a voxel's two radial faces to its side faces so as to keep their flux.
Weights PotentialField::interpolated(int layer, Weights (Continuation::*quantity)(int, int) const) const {
  const double middle = stretch(layer + 0.5);
  const auto from_face = [&](int q) -> Weights {
    return (middle + stretch(q)) / (4 * middle * stretch(q)) * ((*from_bh_).*quantity)(q, expansion_.terms());
  };
  return from_face(layer) + from_face(layer + 1);
}

/// r^2 Br / R^2, carried by div(B) = 0 from the centre of the voxel above the face, or below the top face.
Weights PotentialField::br_from_bh(int q) const {
  const int terms = expansion_.terms();
  const double dr = options_.layers.thickness();
  const int layer = std::min(q, options_.layers.count - 1);
  const double middle = stretch(layer + 0.5);
  const Weights centre = (from_bh_->value(layer, terms) - from_bh_->value(layer + 1, terms)) / dr;
  const Weights outflow = interpolated(layer, &Continuation::source) / middle;  // div(B_h)
  return square(middle) * (centre + (layer + 0.5 - q) * dr * outflow);
}

Weights PotentialField::br(int q) const {
  Weights weights = uniform(mean_br_);
  if (from_br_) weights += (1 - options_.bh_weight) * from_br_->source(q, expansion_.terms());
  if (from_bh_) weights += options_.bh_weight * br_from_bh(q);
  return weights / square(stretch(q));
}

Weights PotentialField::scalar_potential(int layer) const {
  const int terms = expansion_.terms();
  Weights weights = monopole_potential(layer + 0.5);
  if (from_br_) {  // Psi = -dP/dr
    weights += (1 - options_.bh_weight) / options_.layers.thickness() *
               (from_br_->value(layer, terms) - from_br_->value(layer + 1, terms));
  }
  if (from_bh_)
    weights += options_.bh_weight * stretch(layer + 0.5) * interpolated(layer, &Continuation::value);
  return weights;
}

Weights PotentialField::surface_potential() const {
  const int terms = expansion_.terms();
  const double dr = options_.layers.thickness();
  Weights weights = monopole_potential(0);
  if (from_br_) {  // Half a voxel down from the first layer, by d2P/dr2 = Br.
    weights += (1 - options_.bh_weight) * ((from_br_->value(0, terms) - from_br_->value(1, terms)) / dr +
                                           dr / 2 * from_br_->source(0, terms));
  }
  if (from_bh_) weights += options_.bh_weight * from_bh_->value(0, terms);
  return weights;
}

/// With the photosphere's metric.
EdgeVector PotentialField::vector_potential(const Field<GhostedCell>& poloidal) const {
  EdgeVector a = curl_of_radial(patch_, poloidal);
  // The net flux adds -B0 R tan(lat), scaled so that its discrete curl is exactly B0.
  const double half_step = 0.5 * (patch_.latitude(1) - patch_.latitude(0));
  for (int j = 0; j <= patch_.rows(); ++j) {
    if (patch_.edge_dx(j) == 0) continue;
    const double lever = patch_.geometry() == Geometry::Cartesian
                             ? j - 0.5 * patch_.rows()
                             : std::tan(patch_.latitude(j)) / (2 * std::sin(half_step));
    for (int i = 0; i < patch_.cols(); ++i) a.lon(j, i) -= mean_br_ * lever * patch_.dy();
  }
  return a;
}

MagneticField PotentialField::photosphere() const {
  auto maps = expansion_.evaluate(stack(2, [&](int k) { return k == 0 ? br(0) : surface_potential(); }));
  return {-gradient(patch_, with_ghosts(maps[1], options_.sides)), std::move(maps[0])};
}

/// Each component is averaged from the voxel's two faces to its centre. B^2 is then a quadratic form in the
/// layer's weights, so no layer has to be made.
double PotentialField::volume_energy() const {
  const Expansion::Overlaps overlaps = expansion_.overlaps(patch_, options_.sides);
  double sum = 0;
  for (int layer = 0; layer < options_.layers.count; ++layer) {
    const Weights radial = 0.5 * stretch(layer + 0.5) * (br(layer) + br(layer + 1));
    sum +=
        quadratic_form(overlaps.values, radial) + quadratic_form(overlaps.gradients, scalar_potential(layer));
  }
  return kEnergyUnit * options_.layers.thickness() * sum;
}

PotentialEnergies PotentialField::energies() const {
  const MagneticField b = photosphere();
  const Field<Cell> psi = expansion_.evaluate(stack(1, [&](int /*k*/) { return surface_potential(); }))[0];
  const EdgeVector a = vector_potential(CellSolver(patch_, options_.sides).solve(-b.r));
  const auto surface_integral = [&](auto density) {
    return kEnergyUnit * integrate(patch_, make_field<Cell>(patch_.cells(), density));
  };
  return {volume_energy(), surface_integral([&](int j, int i) { return -radial_cross(a, b.h, j, i); }),
          surface_integral([&](int j, int i) { return psi(j, i) * b.r(j, i); })};
}

double PotentialField::open_flux() const {
  const int top = options_.layers.count;
  const auto maps = expansion_.evaluate(stack(1, [&](int /*k*/) { return br(top); }));
  return square(kCmPerKm * stretch(top)) * integrate_unsigned(patch_, maps[0]);
}

void PotentialField::stream(LayerRange range, const std::function<Weights(int)>& weights_of,
                            const Sink<Field<Cell>>& sink) const {
  expansion_.stream(stack(range.count, [&](int k) { return weights_of(range.first + k * range.step); }),
                    [&](int k, const Field<Cell>& layer) { sink(range.first + k * range.step, layer); });
}

void PotentialField::stream_br(LayerRange range, const Sink<Field<Cell>>& sink) const {
  stream(
      range, [&](int q) { return br(q); }, sink);
}

void PotentialField::stream_poloidal(LayerRange range, const Sink<Field<Cell>>& sink) const {
  if (from_bh_ || !from_br_)
    throw UsageError("P and A exist only for the field that matches Br; set potential.match to \"br\"");
  stream(
      range, [&](int q) { return from_br_->value(q, expansion_.terms()); }, sink);
}

void PotentialField::stream_vector_potential(LayerRange range, const Sink<EdgeVector>& sink) const {
  if (patch_.touches_pole() && mean_br_ != 0) {
    throw DataError(
        "a net flux has no vector potential on a map that reaches a pole; set potential.net_flux to "
        "\"drop\"");
  }
  stream_poloidal(range, [&](int q, const Field<Cell>& poloidal) {
    sink(q, 1 / stretch(q) * vector_potential(with_ghosts(poloidal, options_.sides)));
  });
}

void PotentialField::stream_scalar_potential(LayerRange range, const Sink<Field<Cell>>& sink) const {
  stream(
      range, [&](int layer) { return scalar_potential(layer); }, sink);
}

void PotentialField::stream_bh(LayerRange range, const Sink<FaceVector>& sink) const {
  const auto weights = [&](int layer) -> Weights {
    return (monopole_potential(layer + 0.5) - scalar_potential(layer)) / stretch(layer + 0.5);
  };
  stream(range, weights, [&](int layer, const Field<Cell>& map) {
    sink(layer, gradient(patch_, with_ghosts(map, options_.sides)));
  });
}

}  // namespace poynting
