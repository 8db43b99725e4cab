#include "synth/stirring.hpp"

#include "base/angles.hpp"
#include "base/noise.hpp"

namespace poynting {
namespace {

constexpr int kWaves = 24;
constexpr double kShortest = 6;  ///< Wavelengths, in pixels.
constexpr double kLongest = 40;
constexpr double kFixedPixels = 0.4;  ///< The rms of w.

}  // namespace

/// Transverse waves, so that the flow does not squeeze the plasma. Their speeds follow Kolmogorov's law.
std::vector<Stirring::Wave> Stirring::waves(std::uint64_t key, double pixel, double rms) {
  std::uint64_t drawn = 0;
  const auto random = [&] {
    return Vec3{gaussian_noise(key, drawn++), gaussian_noise(key, drawn++), gaussian_noise(key, drawn++)};
  };
  std::vector<Wave> all;
  double power = 0;
  for (int k = 0; k < kWaves; ++k) {
    const double wavelength = kShortest * std::pow(kLongest / kShortest, (k + 0.5) / kWaves);
    const Vec3 direction = unit(random());
    const Vec3 amplitude = std::cbrt(wavelength) * unit(cross(direction, random()));
    all.push_back({2 * kPi / (wavelength * pixel) * direction, amplitude, 100 * random().x});
    power += dot(amplitude, amplitude) / 2;
  }
  for (Wave& wave : all) wave.amplitude = rms / std::sqrt(power) * wave.amplitude;
  return all;
}

Stirring::Stirring(StirOptions options, std::uint64_t seed, double pixel, Vec3 spot, double radius)
    : fixed_(waves(Hash().add("fixed").add(seed).value(), pixel, kFixedPixels * pixel)),
      cells_(waves(Hash().add("cells").add(seed).value(), pixel, options.speed)),
      parallel_(waves(Hash().add("parallel").add(seed).value(), pixel, std::sqrt(3.0) * options.parallel)),
      spot_(spot),
      radius_(radius),
      spin_(options.speed / radius) {}

Stirring::Motion Stirring::at(Vec3 x, double seconds) const {
  const double pace = longest_ ? std::cos(seconds / *longest_) : 1;
  if (longest_) seconds = *longest_ * std::sin(seconds / *longest_);
  Motion motion{{}, {}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  // Adds a displacement whose derivative along each axis is `change` times that component of `slope`.
  const auto displace = [&](Vec3 value, Vec3 change, Vec3 slope) {
    motion.displacement = motion.displacement + value;
    motion.columns = {motion.columns[0] - slope.x * change, motion.columns[1] - slope.y * change,
                      motion.columns[2] - slope.z * change};
  };
  const auto add = [&](const Wave& wave, double factor) {
    const double phase = dot(wave.wavevector, x) + wave.phase;
    const Vec3 value = std::cos(phase) * wave.amplitude;
    displace(factor * value, -factor * std::sin(phase) * wave.amplitude, wave.wavevector);
    return value;
  };
  for (const Wave& wave : fixed_) add(wave, 1);
  for (const Wave& wave : cells_) motion.flow = motion.flow + add(wave, seconds);

  const Vec3 offset{x.x - spot_.x, x.y - spot_.y, 0};
  const double spin = spin_ * std::exp(-dot(offset, offset) / square(radius_));
  const Vec3 turning = spin * Vec3{-offset.y, offset.x, 0};
  motion.flow = pace * (motion.flow + turning);
  displace(seconds * turning, seconds * turning, -2 / square(radius_) * offset);
  displace({}, {0, seconds * spin, 0}, {1, 0, 0});
  displace({}, {-seconds * spin, 0, 0}, {0, 1, 0});
  return motion;
}

double Stirring::flow_along_field(Vec3 x) const {
  double speed = 0;
  for (const Wave& wave : parallel_)
    speed += wave.amplitude.x * std::cos(dot(wave.wavevector, x) + wave.phase);
  return speed;
}

}  // namespace poynting
