// The dense steps of a sparse Cholesky factorisation, on tiles of kPanel x kPanel.
//
// N = L L' gives, for the tile in panel i and tile column j,
//   L_ij L_jj' = N_ij - sum over k < j of L_ik L_jk'.
// So each tile loses one product of two panels, and is then divided by the diagonal tile. A tile to the right
// of the pivots only loses the product. Zeros at the start of a panel stay zeros, and are skipped.
#include <algorithm>
#include <cmath>

#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
namespace {

constexpr Index kVectors = kPanel / kLanes;  // In one column of a panel.
/// So many panels and columns at a time keep the sums in registers.
constexpr int kPanelsAtOnce = kLanes == 8 ? 3 : 1;
constexpr Index kColumnsAtOnce = kLanes;

/// Calls put(panel, offset in its tile, value) for the tiles left[panel] right', over the columns [begin,
/// end).
template <int Panels, class Put>
POYNTING_INLINE void multiply(const double* const* left, const double* right, Index begin, Index end,
                              Put put) {
  constexpr Index kTall = Panels * kVectors;
  for (Index first = 0; first < kPanel; first += kColumnsAtOnce) {
    Registers<kTall * kColumnsAtOnce> sums{};
    for (Index k = begin * kPanel; k < end * kPanel; k += kPanel) {
      Registers<kTall> column;
      POYNTING_UNROLL
      for (Index v = 0; v < kTall; ++v) column[v] = load(left[v / kVectors] + k + v % kVectors * kLanes);
      POYNTING_UNROLL
      for (Index n = 0; n < kTall * kColumnsAtOnce; ++n)
        sums[n] += column[n % kTall] * right[k + first + n / kTall];
    }
    POYNTING_UNROLL
    for (Index n = 0; n < kTall * kColumnsAtOnce; ++n)
      put(n % kTall / kVectors, (first + n / kTall) * kPanel + n % kVectors * kLanes, sums[n]);
  }
}

POYNTING_INLINE void divide(double* tile, const double* diagonal) {
  for (Index v = 0; v < kPanel; v += kLanes) {
    Registers<kPanel> x;
    POYNTING_UNROLL
    for (Index c = 0; c < kPanel; ++c) {
      x[c] = load(tile + c * kPanel + v);
      POYNTING_UNROLL
      for (Index k = 0; k < c; ++k) x[c] -= x[k] * diagonal[k * kPanel + c];
      x[c] *= diagonal[c * kPanel + c];
      store(tile + c * kPanel + v, x[c]);
    }
  }
}

POYNTING_INLINE void factor_diagonal(double* tile) {
  for (Index c = 0; c < kPanel; ++c) {
    double* column = tile + c * kPanel;
    const double inverse = column[c] > 0 ? 1 / std::sqrt(column[c]) : NAN;
    for (Index r = c + 1; r < kPanel; ++r) column[r] *= inverse;
    column[c] = inverse;
    for (Index later = c + 1; later < kPanel; ++later) {
      for (Index r = later; r < kPanel; ++r) tile[later * kPanel + r] -= column[r] * column[later];
    }
  }
}

/// For the tiles of column j in some panels from i on.
template <int Panels>
POYNTING_INLINE void eliminate_tiles(const EliminateJob& job, Index i, Index j) {
  double* panels[Panels];
  for (int p = 0; p < Panels; ++p) panels[p] = job.triangle + panel_start(i + p);
  const double* right = job.triangle + panel_start(j);
  Index zeros = job.zero_tiles[i];
  for (int p = 1; p < Panels; ++p) zeros = std::min<Index>(zeros, job.zero_tiles[i + p]);
  if (j < zeros) return;
  const Index skipped = std::max<Index>(zeros, job.zero_tiles[j]);
  multiply<Panels>(panels, right, skipped * kPanel, std::min<Index>(j, job.pivot_panels) * kPanel,
                   [&](Index p, Index offset, Lanes sum) {
                     double* place = panels[p] + j * kTile + offset;
                     store(place, load(place) - sum);
                   });
  if (j >= job.pivot_panels) return;
  if (i == j) return factor_diagonal(panels[0] + j * kTile);
  for (double* panel : panels) divide(panel + j * kTile, right + j * kTile);
}

/// L y = x, for the rows of one panel.
POYNTING_INLINE void substitute_forward(const SubstituteJob& job, Index panel, double* x) {
  const Index width = job.width;
  const Index zeros = job.zero_tiles[panel];
  const double* l = job.factor + (panel * job.pivot_panels + zeros) * kTile;
  double* own = x + panel * kPanel * width;
  Registers<kPanel> sums;
  POYNTING_UNROLL
  for (Index r = 0; r < kPanel; ++r) sums[r] = load(own + r * width);
  for (Index k = zeros * kPanel; k < std::min<Index>(panel, job.pivot_panels) * kPanel; ++k, l += kPanel) {
    POYNTING_UNROLL
    for (Index r = 0; r < kPanel; ++r) sums[r] -= l[r] * load(x + k * width);
  }
  POYNTING_UNROLL
  for (Index r = 0; r < kPanel; ++r) {
    if (panel < job.pivot_panels) {
      POYNTING_UNROLL
      for (Index k = 0; k < r; ++k) sums[r] -= l[k * kPanel + r] * sums[k];
      sums[r] *= l[r * kPanel + r];
    }
    store(own + r * width, sums[r]);
  }
}

/// L' y = x: finishes the rows of one panel, and takes their part out of all earlier rows.
POYNTING_INLINE void substitute_backward(const SubstituteJob& job, Index panel, double* x) {
  const Index width = job.width;
  const double* l = job.factor + panel * job.pivot_panels * kTile;
  double* own = x + panel * kPanel * width;
  Registers<kPanel> y;
  POYNTING_UNROLL
  for (Index r = kPanel - 1; r >= 0; --r) {
    y[r] = load(own + r * width);
    if (panel >= job.pivot_panels) continue;
    const double* column = l + panel * kTile + r * kPanel;
    POYNTING_UNROLL
    for (Index k = r + 1; k < kPanel; ++k) y[r] -= column[k] * y[k];
    y[r] *= column[r];
    store(own + r * width, y[r]);
  }
  const Index zeros = job.zero_tiles[panel];
  l += zeros * kTile;
  for (Index k = zeros * kPanel; k < std::min<Index>(panel, job.pivot_panels) * kPanel; ++k, l += kPanel) {
    Lanes sum = load(x + k * width);
    POYNTING_UNROLL
    for (Index r = 0; r < kPanel; ++r) sum -= l[r] * y[r];
    store(x + k * width, sum);
  }
}

}  // namespace

template <Level>
void OuterProductJob::run() const {
  const OuterProductJob job = *this;
  for (Index i = 0; i < job.panels; ++i) {
    const double* left = job.matrix + i * job.depth * kPanel;
    for (Index j = 0; j <= i; ++j) {
      double* tile = job.triangle + panel_start(i) + j * kTile;
      multiply<1>(&left, job.matrix + j * job.depth * kPanel, 0, job.depth,
                  [&](Index /*panel*/, Index offset, Lanes sum) { store(tile + offset, sum); });
    }
  }
}

template <Level>
void EliminateJob::run() const {
  const EliminateJob job = *this;
  for (Index first = 0; first < job.panels; first += kPanelsAtOnce) {
    const Index end = std::min<Index>(first + kPanelsAtOnce, job.panels);
    const Index together = end - first == kPanelsAtOnce ? first : 0;
    for (Index j = 0; j < together; ++j) eliminate_tiles<kPanelsAtOnce>(job, first, j);
    for (Index i = first; i < end; ++i) {
      for (Index j = together; j <= i; ++j) eliminate_tiles<1>(job, i, j);
    }
  }
}

template <Level>
void SubstituteJob::run() const {
  const SubstituteJob job = *this;
  for (Index step = 0; step < job.panels; ++step) {
    for (Index v = 0; v < job.width; v += kLanes) {
      if (job.direction == Direction::Forward) {
        substitute_forward(job, step, job.vectors + v);
      } else {
        substitute_backward(job, job.panels - 1 - step, job.vectors + v);
      }
    }
  }
}

template void OuterProductJob::run<kLevel>() const;
template void EliminateJob::run<kLevel>() const;
template void SubstituteJob::run<kLevel>() const;

}  // namespace poynting::simd
