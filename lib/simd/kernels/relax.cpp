// The pointwise steps of the iterative method (Fisher et al. 2020, section 3.9.2), fused with their
// differences.
#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
namespace {

/// The chunks do not fit the second-level cache, so they are asked for this far in advance.
constexpr int kAhead = 12;

POYNTING_INLINE void clear(double* row, int first, int end) {
  for (int i = first; i < end; i += kLanes) {
    store(row + i, Lanes{});
    asm("");  // The runs are short, so a call of memset would cost more than it saves.
  }
}

/// Fills row j of the field U whose divergence is the source. The paper's s1 b + s2 r^ x b + s3 b x (r^ x b)
/// is the last gradient g with its part along the axis b replaced: U = g + (s1 - g . b) b. Where b is
/// vertical or zero, g counts as 0. The rows beside a block are computed by both of its neighbours, so only
/// the row's owner stores dpsi/dr.
void target_gradient(const RelaxJob job, Columns span, int j, double* u_lon, double* u_lat) {
  int done = span.first;
  const auto clear_up_to = [&](int end) {
    clear(u_lon, done, end);
    clear(u_lat, done, end);
  };
  u_lon[span.first - 1] = u_lon[span.end] = 0;
  const bool owned = j >= job.first && j < job.end;
  const double* here = job.psi + j * job.stride;
  const double* south = here + (j > 0 ? -job.stride : job.stride);
  const double* north = here + (j < job.rows - 1 ? job.stride : -job.stride);
  const double per_dx = 0.5 / job.dx[j];
  const double per_dy = 0.5 / job.dy;
  for (int c = job.row_chunks[j], end = job.row_chunks[j + 1]; c < end; ++c) {
    AxisChunk& chunk = job.chunks[c];
    clear_up_to(job.chunk_columns[c]);
    done = job.chunk_columns[c] + kMostLanes;
    if (c + kAhead < job.row_chunks[job.rows]) {
      POYNTING_UNROLL
      for (std::size_t byte = 0; byte < sizeof chunk; byte += 64)
        __builtin_prefetch(reinterpret_cast<const char*>(&chunk + kAhead) + byte);
      if (j + 2 < job.rows) __builtin_prefetch(north + job.stride + job.chunk_columns[c]);
    }
    POYNTING_UNROLL
    for (int lane = 0; lane < kMostLanes; lane += kLanes) {
      const int i = job.chunk_columns[c] + lane;
      const Lanes b_lon = load(&chunk.lon[lane]);
      const Lanes b_lat = load(&chunk.lat[lane]);
      const Lanes b_r = load(&chunk.radial[lane]);
      Lanes g_lon{};
      Lanes g_lat{};
      Lanes g_r{};
      if (job.step > 0) {
        const auto slanted = b_lon * b_lon + b_lat * b_lat > 0;
        g_lon = slanted ? (load(here + i + 1) - load(here + i - 1)) * per_dx : Lanes{};
        g_lat = slanted ? (load(north + i) - load(south + i)) * per_dy : Lanes{};
        g_r = slanted ? load(&chunk.rising[(job.step - 1) % 2][lane]) : Lanes{};
      }
      const Lanes lack = load(&chunk.along[lane]) - g_lon * b_lon - g_lat * b_lat - g_r * b_r;
      store(u_lon + i, g_lon + lack * b_lon);
      store(u_lat + i, g_lat + lack * b_lat);
      if (owned) store(&chunk.rising[job.step % 2][lane], g_r + lack * b_r);
    }
  }
  clear_up_to(span.end);
}

}  // namespace

template <Level>
void RelaxJob::run() const {
  const RelaxJob job = *this;  // A copy, which the stores below cannot alias.
  const Columns span{job.span.first, (job.span.end + kMostLanes - 1) / kMostLanes * kMostLanes};
  // U is kept for three rows at a time, which stay in the first-level cache.
  double* space = scratch(6 * job.stride) + kMostLanes;
  const auto u_lon = [&](Index j) { return space + j % 3 * job.stride; };
  const auto u_lat = [&](Index j) { return space + (3 + j % 3) * job.stride; };
  int ready = 0;
  for (int j = job.first; j < job.end; ++j) {
    // Differences are centred inside, and one-sided over three points on the outermost rows and columns.
    const int low = j == 0 ? 0 : j == job.rows - 1 ? j - 2 : j - 1;
    for (ready = ready > low ? ready : low; ready <= low + 2; ++ready) {
      target_gradient(job, span, ready, u_lon(ready), u_lat(ready));
    }
    using Weights = std::array<double, 3>;
    Weights weights = j == low ? Weights{-3, 4, -1} : j == low + 2 ? Weights{1, -4, 3} : Weights{-1, 0, 1};
    const double per_dx = 0.5 / job.dx[j];
    for (int k = 0; k < 3; ++k) weights[k] *= job.dx[low + k] * per_dx / job.dy;
    double* across = u_lon(j);
    const int last = job.cols - 1;
    // These ghosts turn the centred difference into the one-sided one.
    if (span.first == 0) across[-1] = 3 * across[0] - 3 * across[1] + across[2];
    if (span.end > last) across[last + 1] = 3 * across[last] - 3 * across[last - 1] + across[last - 2];
    const std::array<const double*, 3> up{u_lat(low), u_lat(low + 1), u_lat(low + 2)};
    double* out = job.source + (j - job.first) * job.source_stride;
    for (int i = span.first; i < span.end; i += kLanes) {
      store(out + i, (load(across + i + 1) - load(across + i - 1)) * per_dx + weights[0] * load(up[0] + i) +
                         weights[1] * load(up[1] + i) + weights[2] * load(up[2] + i));
    }
  }
}

template void RelaxJob::run<kLevel>() const;

}  // namespace poynting::simd
