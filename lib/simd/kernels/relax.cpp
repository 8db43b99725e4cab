// The pointwise steps of the iterative method (the paper's section 3.9.2), fused with their differences.
#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
namespace {

/// Fills row j of U = s1 b_h + s2 r^ x b - s3 b_r b_h, whose divergence is the source. The rows beside a
/// block are computed by both of its neighbours, so only the row's owner stores dpsi/dr.
void target_gradient(const RelaxJob job, int j, double* u_lon, double* u_lat) {
  std::memset(u_lon - kMostLanes, 0, job.stride * sizeof(double));
  std::memset(u_lat - kMostLanes, 0, job.stride * sizeof(double));
  const bool owned = j >= job.first && j < job.end;
  const double* here = job.psi + j * job.stride;
  const double* south = here + (j > 0 ? -job.stride : job.stride);
  const double* north = here + (j < job.rows - 1 ? job.stride : -job.stride);
  const double per_dx = 0.5 / job.dx[j];
  const double per_dy = 0.5 / job.dy;
  for (int c = job.row_chunks[j], end = job.row_chunks[j + 1]; c < end; ++c) {
    AxisChunk& chunk = job.chunks[c];
    for (int lane = 0; lane < kMostLanes; lane += kLanes) {
      const int i = job.chunk_columns[c] + lane;
      const Lanes b_lon = load(&chunk.lon[lane]);
      const Lanes b_lat = load(&chunk.lat[lane]);
      const Lanes b_r = load(&chunk.radial[lane]);
      const Lanes s1 = load(&chunk.along[lane]);
      const Lanes b_h2 = b_lon * b_lon + b_lat * b_lat;
      Lanes s2{};
      Lanes s3{};
      if (job.step > 0) {
        const Lanes g_lon = (load(here + i + 1) - load(here + i - 1)) * per_dx;
        const Lanes g_lat = (load(north + i) - load(south + i)) * per_dy;
        const Lanes rising = load(&chunk.rising[(job.step - 1) % 2][lane]);
        s2 = b_h2 > 0 ? (b_lon * g_lat - b_lat * g_lon) / b_h2 : Lanes{};
        s3 = b_h2 > 0 ? rising - b_r * (g_lon * b_lon + g_lat * b_lat) / b_h2 : Lanes{};
      }
      const Lanes along = s1 - s3 * b_r;
      store(u_lon + i, along * b_lon - s2 * b_lat);
      store(u_lat + i, along * b_lat + s2 * b_lon);
      if (owned) store(&chunk.rising[job.step % 2][lane], s1 * b_r + s3 * b_h2);
    }
  }
}

}  // namespace

template <Level>
void RelaxJob::run() const {
  const RelaxJob job = *this;  // A copy, which the stores below cannot alias.
  // U is kept for three rows at a time, which stay in the first-level cache.
  double* space = scratch(6 * job.stride) + kMostLanes;
  const auto u_lon = [&](Index j) { return space + j % 3 * job.stride; };
  const auto u_lat = [&](Index j) { return space + (3 + j % 3) * job.stride; };
  int ready = 0;
  for (int j = job.first; j < job.end; ++j) {
    // Differences are centred inside, and one-sided over three points on the outermost rows and columns.
    const int low = j == 0 ? 0 : j == job.rows - 1 ? j - 2 : j - 1;
    for (ready = ready > low ? ready : low; ready <= low + 2; ++ready) {
      target_gradient(job, ready, u_lon(ready), u_lat(ready));
    }
    using Weights = std::array<double, 3>;
    Weights weights = j == low ? Weights{-3, 4, -1} : j == low + 2 ? Weights{1, -4, 3} : Weights{-1, 0, 1};
    for (int k = 0; k < 3; ++k) weights[k] *= job.dx[low + k] / (2 * job.dy * job.dx[j]);
    const double per_dx = 0.5 / job.dx[j];
    double* across = u_lon(j);
    const int last = job.cols - 1;
    // These ghosts turn the centred difference into the one-sided one.
    across[-1] = 3 * across[0] - 3 * across[1] + across[2];
    across[last + 1] = 3 * across[last] - 3 * across[last - 1] + across[last - 2];
    const std::array<const double*, 3> up{u_lat(low), u_lat(low + 1), u_lat(low + 2)};
    double* out = job.source + (j - job.first) * job.stride;
    for (int i = 0; i < job.cols; i += kLanes) {
      store(out + i, (load(across + i + 1) - load(across + i - 1)) * per_dx + weights[0] * load(up[0] + i) +
                         weights[1] * load(up[1] + i) + weights[2] * load(up[2] + i));
    }
  }
}

template void RelaxJob::run<kLevel>() const;

}  // namespace poynting::simd
