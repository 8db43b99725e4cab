#include "inversion/pdfi/iterative.hpp"

#include <cstring>

#include "grid/operators.hpp"

namespace poynting {
namespace {

constexpr int kChunk = simd::kMostLanes;

/// The interior corners that have an axis, in runs of columns. Elsewhere the method has nothing to do.
struct Chunks {
  Buffer<simd::AxisChunk> values;
  std::vector<int> columns;
  std::vector<int> row_starts{0};
};

Chunks find_chunks(const Mask<Corner>& where, Shape inner) {
  Chunks chunks;
  for (int j = 0; j < inner.rows; ++j) {
    const std::uint8_t* row = where.row(j + 1) + 1;
    for (int i = 0; i < inner.cols; i += kChunk) {
      if (std::memchr(row + i, 1, std::min(kChunk, inner.cols - i)) != nullptr) chunks.columns.push_back(i);
    }
    chunks.row_starts.push_back(static_cast<int>(chunks.columns.size()));
  }
  chunks.values.resize(chunks.columns.size());
  return chunks;
}

/// Calls body(chunk, lane, j, i) for every point of every chunk, with (j, i) on the Corner grid.
template <class Body>
void for_each_point(Chunks& chunks, Shape inner, Body body) {
  for_each_row(inner.rows, [&](int j) {
    for (int c = chunks.row_starts[j]; c < chunks.row_starts[j + 1]; ++c) {
      for (int lane = 0; lane < kChunk; ++lane)
        body(chunks.values[c], lane, j + 1, chunks.columns[c] + lane + 1);
    }
  });
}

/// The rows in which the source can differ from zero. They are also all that a step needs of psi.
RowRange source_rows(const Chunks& chunks, int rows) {
  const auto& starts = chunks.row_starts;
  const int first = static_cast<int>(std::upper_bound(starts.begin(), starts.end(), 0) - starts.begin()) - 1;
  const int end =
      static_cast<int>(std::lower_bound(starts.begin(), starts.end(), starts.back()) - starts.begin());
  // The outermost rows take one-sided differences, which reach two rows inward.
  return {first <= 2 ? 0 : first - 1, end >= rows - 2 ? rows : end + 1};
}

}  // namespace

IterativeMethod::IterativeMethod(const Patch& patch)
    : patch_(patch), solver_(inner_corner_solver(patch, Ends::Mirror)) {}

ScalarPotential IterativeMethod::solve(const Mask<Corner>& where,
                                       const std::function<AxisAndField(int, int)>& target,
                                       int iterations) const {
  require_shape(where.cells(), patch_.cells());
  const Shape inner = solver_.shape();
  Chunks chunks = find_chunks(where, inner);
  Field<Corner> dpsi_dr(patch_.cells(), 0);
  if (chunks.columns.empty()) return {dpsi_dr, dpsi_dr};
  for_each_point(chunks, inner, [&](simd::AxisChunk& chunk, int lane, int j, int i) {
    const AxisAndField given = i <= inner.cols && where(j, i) != 0 ? target(j, i) : AxisAndField{};
    const Vec3 axis = unit(given.axis);
    chunk.lon[lane] = axis.x;
    chunk.lat[lane] = axis.y;
    chunk.radial[lane] = axis.z;
    chunk.along[lane] = dot(given.field, axis);
  });

  const RowRange filled = source_rows(chunks, inner.rows);
  const int stride = round_up(inner.cols, kChunk) + 2 * kChunk;
  Image psi({inner.rows, stride});
  for (int j = 0; j < inner.rows; ++j) {  // Whole chunks are read, which may reach past the ends of a row.
    std::fill_n(psi.row(j), kChunk, 0.0);
    std::fill(psi.row(j) + kChunk + inner.cols, psi.row(j + 1), 0.0);
  }
  Field<Corner> result(patch_.cells());
  BlockSolver::Work work(solver_);
  std::vector<double> dx(inner.rows);
  for (int j = 0; j < inner.rows; ++j) dx[j] = patch_.edge_dx(j + 1);

  const auto mirror = [&](RowRange rows) {
    for (int j = rows.first; j < rows.end; ++j) {
      double* row = psi.row(j) + kChunk;
      row[-1] = row[1];
      row[inner.cols] = row[inner.cols - 2];
    }
  };
  for (int step = 0; step <= iterations; ++step) {
    const auto source = [&](RowRange rows, double* values, std::ptrdiff_t source_stride) {
      simd::execute(simd::RelaxJob{chunks.values.data(), chunks.columns.data(), chunks.row_starts.data(),
                                   dx.data(), patch_.dy(), inner.rows, inner.cols, step, psi.data() + kChunk,
                                   stride, rows.first, rows.end, values, source_stride});
    };
    if (step < iterations) solver_.solve(source, filled, {psi.data() + kChunk, stride}, filled, work, mirror);
    if (step == iterations)
      solver_.solve(source, filled, {result.row(1) + 1, result.cols()}, {0, inner.rows}, work);
  }
  copy_boundary(result);

  for_each_point(chunks, inner, [&](const simd::AxisChunk& chunk, int lane, int j, int i) {
    if (i <= inner.cols) dpsi_dr(j, i) = chunk.rising[iterations % 2][lane];
  });
  return {std::move(result), std::move(dpsi_dr)};
}

ElectricField field_of(const Patch& patch, ScalarPotential potential) {
  if (potential.dpsi_dr.empty()) potential.dpsi_dr = Field<Corner>(patch.cells(), 0);
  return {gradient(patch, -std::move(potential.psi)), -std::move(potential.dpsi_dr)};
}

}  // namespace poynting
