#include "synth/rings.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "grid/sphere.hpp"

namespace poynting {
namespace {

/// Lengths are in units of the patch's shorter side, from its centre.
struct Ring {
  Vec3 centre;
  double tilt;  ///< Of the line between the footpoints, from due west.
  double radius;
  double tube_radius;
};

constexpr std::array<Ring, 2> kRings{
    {{{-0.03, 0.10, -0.19}, 0.25, 0.27, 0.12}, {{0.10, -0.25, -0.10}, -0.35, 0.16, 0.07}}};

/// A toroidal field, plus the poloidal field of a flux function. Each is free of divergence by itself.
Vec3 ring_field(const Ring& ring, Vec3 position, double twist) {
  const Vec3 axis{-std::sin(ring.tilt), std::cos(ring.tilt), 0};
  const double z = dot(position - ring.centre, axis);
  const Vec3 outward = position - ring.centre - z * axis;
  const double a = ring.radius;
  const double w = ring.tube_radius;
  const double s2 = dot(outward, outward);
  const double off_centre = (s2 - a * a) / (2 * a);  // s - a near the tube, but smooth on the ring's axis.
  const double profile = std::exp(-(square(off_centre) + z * z) / (w * w));
  // The flux function is twist w s^2 profile / 2a.
  const Vec3 poloidal = twist / (a * w) * (z * outward + (w * w - s2 * off_centre / a) * axis);
  return profile * (1 / a * cross(axis, outward) + poloidal);
}

}  // namespace

EmergingRings::EmergingRings(const Patch& patch, RingOptions options, Vec3 observer)
    : patch_(patch), options_(options), observer_(observer) {}

double EmergingRings::size() const {
  return std::min(patch_.rows() * patch_.dy(), patch_.cols() * patch_.cell_dx(patch_.rows() / 2));
}

void EmergingRings::stir(StirOptions options, std::uint64_t seed, double middle) {
  // The spot that turns is the western footpoint of the larger ring.
  stirring_.emplace(options, seed, patch_.dy(), size() * Vec3{0.16, 0.15, 0}, 0.13 * size());
  middle_ = middle;
  const auto folds_within = [&](double seconds) {
    const Bitmap folded = make_array<std::uint8_t>(Corner::shape(patch_.cells()), [&](int j, int i) {
      return sample(j, i, middle - seconds).folded || sample(j, i, middle + seconds).folded;
    });
    return std::count(folded.begin(), folded.end(), 1) > 0;
  };
  if (!folds_within(middle)) return;
  // The stirring folds the plasma once it has moved it by about two pixels.
  double longest = std::min(middle, 2 * patch_.dy() / options.speed);
  for (int tries = 0; tries < 10 && folds_within(longest); ++tries) longest *= 0.7;
  stirring_->swing(longest);
}

EmergingRings::Local EmergingRings::sample(double j, double i, double seconds) const {
  const double radius = 1 / patch_.curvature();
  const LocalAxes centre(direction(0, patch_.latitude(0.5 * patch_.rows())));
  const LocalAxes here(
      direction((i - 0.5 * patch_.cols()) * patch_.equator_dx() / radius, patch_.latitude(j)));
  const Vec3 place = centre.to_local(radius * (here.r - centre.r));
  Vec3 velocity{options_.drift, 0, options_.rise};
  const Stirring::Motion motion = stirring_ ? stirring_->at(place, seconds - middle_) : Stirring::Motion{};
  const Vec3 position = 1 / size() * (place - seconds * velocity - motion.displacement);
  Vec3 b;
  for (const Ring& ring : kRings) b = b + options_.field * ring_field(ring, position, options_.twist);
  if (stirring_) {
    b = motion.carry(b);
    velocity = 1 / motion.determinant() * motion.carry(velocity + motion.flow) +
               stirring_->flow_along_field(place) * unit(b);
  }
  return {here.to_local(centre.from_local(b)), here.to_local(centre.from_local(velocity)),
          here.to_local(unit(observer_ - here.r)), stirring_ && motion.determinant() < 0.1};
}

Snapshot EmergingRings::observe(double seconds) const {
  const Shape cells = patch_.cells();
  const auto all =
      make_array<Local>(Corner::shape(cells), [&](int j, int i) { return sample(j, i, seconds); });
  if (std::any_of(all.begin(), all.end(), [](const Local& local) { return local.folded; }))
    throw DataError("the stirring has folded the plasma over by this time; choose another synth.seed");
  const auto vector = [&](Vec3 Local::*part) {
    return make_corner_vector(cells, [&](int j, int i) { return all(j, i).*part; });
  };
  return {share(vector(&Local::b)), share(vector(&Local::velocity).h),
          share(make_field<Corner>(
              cells, [&](int j, int i) { return -1000 * dot(all(j, i).velocity, all(j, i).sight); })),
          share(vector(&Local::sight)), nullptr};
}

template <class Where, class Pick>
Field<Where> EmergingRings::sample_at(double seconds, Padding padding, Pick pick) const {
  return make_field<Where>(padding.around(patch_.cells()), [&](int j, int i) {
    return pick(sample(j - padding.south + 0.5 * (1 - Where::kExtra.rows),
                       i - padding.east + 0.5 * (1 - Where::kExtra.cols), seconds));
  });
}

ElectricField EmergingRings::electric_field(double seconds, Padding padding) const {
  return {{sample_at<ThetaEdge>(seconds, padding, [](const Local& v) { return cross(v.b, v.velocity).x; }),
           sample_at<PhiEdge>(seconds, padding, [](const Local& v) { return cross(v.b, v.velocity).y; })},
          sample_at<Corner>(seconds, padding, [](const Local& v) { return cross(v.b, v.velocity).z; })};
}

MagneticField EmergingRings::magnetic_field(double seconds, Padding padding) const {
  return {{sample_at<PhiEdge>(seconds, padding, [](const Local& v) { return v.b.x; }),
           sample_at<ThetaEdge>(seconds, padding, [](const Local& v) { return v.b.y; })},
          sample_at<Cell>(seconds, padding, [](const Local& v) { return v.b.z; })};
}

}  // namespace poynting
