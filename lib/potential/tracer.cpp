#include "potential/tracer.hpp"

#include "base/angles.hpp"
#include "grid/sphere.hpp"

namespace poynting {
namespace {

/// These are in units of the grid's finest spacing.
constexpr double kTolerance = 2e-3;
constexpr double kShortestStep = 1e-3;

/// The greatest height of the parabola that has these heights at its ends and this slope at its start.
double crest(double first, double rise, double last) {
  const double bend = last - first - rise;
  return rise > 0 && rise < -2 * bend ? first - rise * rise / (4 * bend) : std::max(first, last);
}

}  // namespace

Tracer::Tracer(const PotentialField& field)
    : patch_(field.patch()),
      layers_(field.options().layers),
      periodic_(field.options().sides == Sides::Periodic),
      fine_(std::min({patch_.dy(), patch_.equator_dx(), layers_.thickness()})),
      most_steps_(2000 + 10 * (patch_.rows() + patch_.cols() + layers_.count)),
      br_(field.photosphere().r),
      volume_(field) {}

Vec3 Tracer::position_of(GridPoint point) const {
  const double x = (point.col - 0.5 * patch_.cols()) * patch_.equator_dx();
  if (patch_.curvature() == 0) return {x, point.row * patch_.dy(), point.height};
  return (1 / patch_.curvature() + point.height) *
         direction(x * patch_.curvature(), patch_.latitude(point.row));
}

Tracer::State Tracer::state_at(Vec3 position, double sense) const {
  const double middle = 0.5 * patch_.cols();
  if (patch_.curvature() == 0) {
    const GridPoint point{middle + position.x / patch_.equator_dx(), position.y / patch_.dy(), position.z};
    return {position, point, sense * unit(volume_.at(point))};
  }
  const double radius = 1 / patch_.curvature();
  const double distance = length(position);
  Vec3 up = 1 / distance * position;
  if (square(up.x) + square(up.y) < 1e-24) up.x = 1e-12;
  const GridPoint point{middle + std::atan2(up.y, up.x) * radius / patch_.equator_dx(),
                        (std::asin(std::clamp(up.z, -1.0, 1.0)) - patch_.latitude(0)) * radius / patch_.dy(),
                        distance - radius};
  return {position, point, sense * LocalAxes(up).from_local(unit(volume_.at(point)))};
}

/// The pair of Bogacki and Shampine, of orders 3 and 2.
std::pair<Tracer::State, double> Tracer::advance(const State& from, double step, double sense) const {
  const Vec3 a = from.heading;
  const Vec3 b = state_at(from.position + step / 2 * a, sense).heading;
  const Vec3 c = state_at(from.position + 0.75 * step * b, sense).heading;
  const State to = state_at(from.position + step / 9 * (2 * a + 3 * b + 4 * c), sense);
  return {to, step / 72 * length(6 * b + 8 * c - 5 * a - 9 * to.heading)};
}

Tracer::State Tracer::land(const State& from, State beyond, double& step, double height, double sense) const {
  double inner_step = 0;
  double inner_offset = from.point.height - height;
  double outer_step = step;
  double outer_offset = beyond.point.height - height;
  for (int k = 0; k < 12 && std::abs(beyond.point.height - height) > 1e-5 * fine_; ++k) {
    const double share = std::clamp(inner_offset / (inner_offset - outer_offset), 0.02, 0.98);
    step = inner_step + share * (outer_step - inner_step);
    beyond = advance(from, step, sense).first;
    const double offset = beyond.point.height - height;
    const bool outside = offset * outer_offset > 0;
    (outside ? outer_step : inner_step) = step;
    (outside ? outer_offset : inner_offset) = offset;
  }
  beyond.point.height = height;
  return beyond;
}

/// A line that leaves through a periodic wall comes back through the other. Closed ones only rounding
/// crosses.
Tracer::State Tracer::within_walls(const State& state, double sense) const {
  const double n = patch_.cols();
  GridPoint point = state.point;
  if (point.col >= 0 && point.col <= n && point.row >= 0 && point.row <= patch_.rows()) return state;
  point.col = periodic_ ? point.col - n * std::floor(point.col / n) : std::clamp(point.col, 0.0, n);
  point.row = std::clamp<double>(point.row, 0, patch_.rows());
  return state_at(position_of(point), sense);
}

Tracer::Track Tracer::follow(GridPoint start, double sense, int most_steps,
                             std::vector<GridPoint>* points) const {
  State state = state_at(position_of(start), sense);
  state.point = start;
  Track track{End::Lost, start, 0, start.height};
  const double shortest = kShortestStep * fine_;
  double step = fine_ / 4;
  for (int count = 0; count < most_steps && track.end == End::Lost && length(state.heading) > 0.5; ++count) {
    auto [next, error] = advance(state, step, sense);
    const double allowed = kTolerance * (fine_ + 0.02 * state.point.height);
    // A loop that one step would span whole is followed in shorter ones.
    const bool skips_loop = count < 20 && state.point.height == 0 && next.point.height < 0;
    const double better =
        step *
        (skips_loop ? 0.25 : std::clamp(0.85 * std::cbrt(allowed / (error + 1e-9 * allowed)), 0.2, 3.0));
    if ((error <= allowed && !skips_loop) || step <= shortest) {
      if (next.point.height <= 0 || next.point.height >= layers_.top) {
        track.end = next.point.height <= 0 ? End::Photosphere : End::SourceSurface;
        next = land(state, next, step, next.point.height <= 0 ? 0 : layers_.top, sense);
      }
      const double climb =
          patch_.curvature() == 0 ? state.heading.z : dot(state.heading, unit(state.position));
      track.apex = std::min(std::max(track.apex, crest(state.point.height, step * climb, next.point.height)),
                            layers_.top);
      track.length += step;
      state = track.end == End::Lost ? within_walls(next, sense) : next;
      if (points != nullptr) points->push_back(state.point);
    }
    // Structure at a height is no finer than that height. A line that is drawn gets more points.
    step = std::clamp(better, shortest, fine_ + (points != nullptr ? 0.05 : 0.4) * state.point.height);
  }
  track.last = state.point;
  return track;
}

LineMaps Tracer::maps(int most_steps) const {
  const Field<Cell> zeros(patch_.cells(), 0);
  LineMaps maps{zeros, Field<Cell>(patch_.cells(), NAN), zeros, zeros};
  const double negligible = 1e-10 * peak(br_);  // What the solver's rounding leaves of a zero.
  parallel_for(patch_.rows(), [&](int j) {
    for (int i = 0; i < patch_.cols(); ++i) {
      if (std::abs(br_(j, i)) <= negligible) continue;
      const double sense = br_(j, i) > 0 ? 1 : -1;
      const Track track =
          follow({i + 0.5, j + 0.5, 0}, sense, most_steps > 0 ? most_steps : most_steps_, nullptr);
      const bool lost = track.end == End::Lost;
      maps.length(j, i) = lost ? NAN : track.length;
      maps.apex(j, i) = lost ? NAN : track.apex;
      if (lost) maps.open(j, i) = NAN;
      if (track.end != End::SourceSurface) continue;
      maps.open(j, i) = sense;
      const double top = square(patch_.stretch(layers_.top)) * volume_.at(track.last).z;
      maps.expansion(j, i) = std::min(std::abs(br_(j, i) / top), 1e30);
    }
  });
  maps.lost = static_cast<int>(
      std::count_if(maps.open.begin(), maps.open.end(), [](double open) { return std::isnan(open); }));
  maps.open_flux =
      square(kCmPerKm) * integrate_unsigned(patch_, make_field<Cell>(patch_.cells(), [&](int j, int i) {
                                              return finite_or_zero(maps.open(j, i)) * br_(j, i);
                                            }));
  return maps;
}

FieldLine Tracer::line(GridPoint seed) const {
  const auto within = [](double& value, double most) {
    const bool inside = value >= -1e-9 * most && value <= (1 + 1e-9) * most;
    value = std::clamp(value, 0.0, most);
    return inside;
  };
  if (!within(seed.col, patch_.cols()) || !within(seed.row, patch_.rows()) ||
      !within(seed.height, layers_.top))
    return {};
  FieldLine line;
  const double br = volume_.at(seed).z;
  for (const double sense : {-1, 1}) {
    const bool leaves =
        (seed.height == 0 && sense * br < 0) || (seed.height == layers_.top && sense * br > 0);
    if (!leaves && follow(seed, sense, 10 * most_steps_, &line.points).end == End::Lost)
      line.finished = false;
    if (sense > 0) break;
    std::reverse(line.points.begin(), line.points.end());
    line.points.push_back(seed);
  }
  return line;
}

}  // namespace poynting
