// The blocks of a BlockSolver, with one mode in each lane. solve/blocks.cpp derives the two filters. Both are
// linear, so the filtered source that ReduceJob stores is simply added to that of the separators in
// ExpandJob.
#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
namespace {

constexpr int kVectors = kModes / kLanes;

/// One value for each mode.
struct Modes : Registers<kVectors> {
  Modes() = default;
  POYNTING_INLINE explicit Modes(const double* from) {
    POYNTING_UNROLL
    for (Index v = 0; v < kVectors; ++v) values[v] = load(from + v * kLanes);
  }
  POYNTING_INLINE void save(double* to) const {
    POYNTING_UNROLL
    for (Index v = 0; v < kVectors; ++v) store(to + v * kLanes, values[v]);
  }
};

/// a + b c
POYNTING_INLINE Modes plus_product(const Modes& a, const Modes& b, const Modes& c) {
  Modes result;
  POYNTING_UNROLL
  for (Index v = 0; v < kVectors; ++v) result[v] = a.values[v] + b.values[v] * c.values[v];
  return result;
}

POYNTING_INLINE Modes plus_product(const Modes& a, const Modes& b, double c) {
  Modes result;
  POYNTING_UNROLL
  for (Index v = 0; v < kVectors; ++v) result[v] = a.values[v] + b.values[v] * c;
  return result;
}

POYNTING_INLINE Modes product(const Modes& a, const Modes& b) {
  Modes result;
  POYNTING_UNROLL
  for (Index v = 0; v < kVectors; ++v) result[v] = a.values[v] * b.values[v];
  return result;
}

/// c[0], for the forcing g(i) of a row of n columns: a sum over the reflected row.
template <class Forcing>
POYNTING_INLINE Modes first_filtered(const ModeBlock& block, Index n, Forcing g) {
  const Index gap = static_cast<Index>(block.reflection);  // Half steps from an end to its mirror.
  const Modes pole(block.pole.data());
  Modes c{};
  for (Index k = block.reach - 1; k > 0; --k) {
    // The value k steps before the first is a reflection, or for a short row that of a reflection.
    const Index once = k - gap;
    const Index i = once < n ? once : 2 * (n - 1) + gap - once;
    const bool odd = block.reflection == Reflection::OddOneStepOut;
    const double sign = odd && once < n ? -1 : 1;
    c = plus_product(i < 0 || i >= n ? Modes{} : plus_product(Modes{}, g(i), sign), pole, c);
  }
  return product(Modes(block.start.data()), plus_product(g(0), pole, c));
}

/// Filters back, and stores `count` weighted sums of the modes in the wanted columns of as many rows. That
/// needs no data from afar, so meanwhile as many bytes as `filtered` has are fetched from `ahead`.
template <int Most>
POYNTING_INLINE void filter_back(const ModeBlock& block, Index n, Columns wanted, const double* filtered,
                                 int count, const ModeBlock::Modes* weights, const double* offsets,
                                 double* const* rows, const double* ahead) {
  const Modes pole(block.pole.data());
  Modes u = plus_product(product(Modes(block.end[0].data()), Modes(filtered + (n - 1) * kModes)),
                         Modes(block.end[1].data()), Modes(filtered + (n - 2) * kModes));
  Index tiled = (wanted.end < n ? wanted.end : n - 1) / kLanes * kLanes;
  for (Index i = n - 1; i >= tiled; --i) {
    if (i < n - 1) u = plus_product(Modes(filtered + i * kModes), pole, u);
    __builtin_prefetch(ahead + (n - 1 - i) * kModes, Most == 2, 2);
    for (int r = 0; i < wanted.end && r < count; ++r) {
      double sum = offsets[r];
      POYNTING_UNROLL
      for (int m = 0; m < kModes; ++m) sum += weights[r][m] * u[m / kLanes][m % kLanes];
      rows[r][i] = sum;
    }
  }
  while ((tiled -= kLanes) >= wanted.first) {
    Registers<kLanes> tiles[kVectors];
    POYNTING_UNROLL
    for (Index k = kLanes - 1; k >= 0; --k) {
      u = plus_product(Modes(filtered + (tiled + k) * kModes), pole, u);
      __builtin_prefetch(ahead + (n - 1 - tiled - k) * kModes, Most == 2, 2);
      POYNTING_UNROLL
      for (Index v = 0; v < kVectors; ++v) tiles[v][k] = u[v];
    }
    POYNTING_UNROLL
    for (auto& tile : tiles) transpose(tile);
    POYNTING_UNROLL
    for (int r = 0; r < Most; ++r) {
      if (r >= count) break;
      Lanes sum = Lanes{} + offsets[r];
      POYNTING_UNROLL
      for (int m = 0; m < kModes; ++m) sum += weights[r][m] * tiles[m / kLanes][m % kLanes];
      store(rows[r] + tiled, sum);
    }
  }
}

}  // namespace

template <Level>
[[gnu::flatten]] void ReduceJob::run() const {
  const ReduceJob job = *this;  // A copy, which the stores below cannot alias.
  Modes weights[kModes];
  const double* rows[kModes];
  for (int r = 0; r < kModes; ++r) {
    weights[r] = Modes(job.block->from_rows[r].data());
    rows[r] = job.source + (r < job.block->rows ? r : 0) * job.stride;
  }
  const auto forcing = [&](Index i) {
    Modes g{};
    POYNTING_UNROLL
    for (int r = 0; r < kModes; ++r) g = plus_product(g, weights[r], rows[r][i]);
    return g;
  };
  const Modes pole(job.block->pole.data());
  Modes c{};
  Index i = 0;
  const auto keep = [&](const Modes& next) { (c = next).save(job.filtered + i++ * kModes); };
  if (job.filled.first < job.block->reach) {
    keep(first_filtered(*job.block, job.cols, [&](Index k) {
      return k >= job.filled.first && k < job.filled.end ? forcing(k) : Modes{};
    }));
    while (i < job.filled.first) keep(product(pole, c));
  }
  while (i < job.filled.first) keep(Modes{});
  while (i < job.filled.end) keep(plus_product(forcing(i), pole, c));
  while (i < job.cols) keep(product(pole, c));
  const std::array<double, 2> none{};
  filter_back<2>(*job.block, job.cols, {0, job.cols}, job.filtered, 2, job.block->to_separators.data(),
                 none.data(), job.separators.data(), job.filtered + Index{job.cols} * kModes);
}

template <Level>
[[gnu::flatten]] void ExpandJob::run() const {
  const ExpandJob job = *this;
  double* sum = scratch(static_cast<std::size_t>(job.cols) * kModes);
  const Modes below(job.block->from_separators[0].data());
  const Modes above(job.block->from_separators[1].data());
  const auto forcing = [&](Index i) {
    return plus_product(plus_product(Modes{}, below, job.separators[0][i]), above, job.separators[1][i]);
  };
  const Modes pole(job.block->pole.data());
  Modes c = job.wanted.first < job.block->reach ? first_filtered(*job.block, job.cols, forcing) : Modes{};
  const auto keep = [&](Index i) {
    plus_product(c, Modes(job.filtered + i * kModes), 1.0).save(sum + i * kModes);
  };
  keep(0);
  Index i = 1;
  for (; i < job.wanted.first - 1; ++i) c = plus_product(forcing(i), pole, c);
  for (; i < job.cols; ++i) {
    c = plus_product(forcing(i), pole, c);
    keep(i);
  }
  double* rows[kModes];
  for (int r = 0; r < kModes; ++r) rows[r] = job.solution + (r < job.block->rows ? r : 0) * job.stride;
  filter_back<kModes>(*job.block, job.cols, job.wanted, sum, job.block->rows, job.block->to_rows.data(),
                      job.offsets, rows, job.filtered + Index{job.cols} * kModes);
}

template void ReduceJob::run<kLevel>() const;
template void ExpandJob::run<kLevel>() const;

}  // namespace poynting::simd
