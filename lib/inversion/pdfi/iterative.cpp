#include "inversion/pdfi/iterative.hpp"

#include <cstring>

#include "grid/masks.hpp"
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

/// The columns in which the source of these rows can differ from zero. A step needs no others of psi.
simd::Columns active_columns(const Chunks& chunks, Shape inner, RowRange rows) {
  simd::Columns span{inner.cols, 0};
  // The outermost rows take one-sided differences, which reach two rows inward.
  const int first = std::max(rows.first - (rows.end == inner.rows ? 2 : 1), 0);
  const int end = std::min(rows.end + (rows.first == 0 ? 2 : 1), inner.rows);
  for (int j = first; j < end; ++j) {
    if (chunks.row_starts[j] == chunks.row_starts[j + 1]) continue;
    span.first = std::min(span.first, chunks.columns[chunks.row_starts[j]] - kChunk);
    span.end = std::max(span.end, chunks.columns[chunks.row_starts[j + 1] - 1] + 2 * kChunk);
  }
  return {std::max(span.first, 0), std::min(span.end, inner.cols)};
}

void set_targets(Chunks& chunks, const Mask<Corner>& where, Shape inner, const Targets& targets) {
  for_each_row(inner.rows, [&](int j) {
    if (chunks.row_starts[j] == chunks.row_starts[j + 1]) return;
    thread_local std::vector<AxisAndField> row;
    row.resize(where.cols());
    for_each_run(where, j + 1, [&](int first, int end) {
      first = std::max(first, 1);
      end = std::min(end, inner.cols + 1);
      if (first < end) targets(j + 1, first, std::span(row).subspan(first, end - first));
    });
    for (int c = chunks.row_starts[j]; c < chunks.row_starts[j + 1]; ++c) {
      simd::AxisChunk& chunk = chunks.values[c];
      for (int lane = 0, i = chunks.columns[c] + 1; lane < kChunk; ++lane, ++i) {
        const AxisAndField given = i <= inner.cols && where(j + 1, i) != 0 ? row[i] : AxisAndField{};
        const Vec3 axis = unit(given.axis);
        chunk.lon[lane] = axis.x;
        chunk.lat[lane] = axis.y;
        chunk.radial[lane] = axis.z;
        chunk.along[lane] = dot(given.field, axis);
      }
    }
  });
}

}  // namespace

IterativeMethod::IterativeMethod(const Patch& patch)
    : patch_(patch), solver_(inner_corner_solver(patch, Ends::Mirror)) {}

ScalarPotential IterativeMethod::solve(const Mask<Corner>& where, const Targets& targets,
                                       int iterations) const {
  require_shape(where.cells(), patch_.cells());
  const Shape inner = solver_.shape();
  Chunks chunks = find_chunks(where, inner);
  Field<Corner> dpsi_dr(patch_.cells(), 0);
  if (chunks.columns.empty()) return {dpsi_dr, dpsi_dr};
  set_targets(chunks, where, inner, targets);

  const int stride = round_up(inner.cols, kChunk) + 2 * kChunk;
  Image psi({inner.rows, stride});
  for (int j = 0; j < inner.rows; ++j) {  // Whole chunks are read, which may reach past the ends of a row.
    std::fill_n(psi.row(j), kChunk, 0.0);
    std::fill(psi.row(j) + kChunk + inner.cols, psi.row(j + 1), 0.0);
  }
  std::vector<double> dx(inner.rows);
  for (int j = 0; j < inner.rows; ++j) dx[j] = patch_.edge_dx(j + 1);

  const auto source_of = [&](int step) {
    return [&, step](RowRange rows, simd::Columns span, double* values, std::ptrdiff_t source_stride) {
      simd::execute(simd::RelaxJob{chunks.values.data(), chunks.columns.data(), chunks.row_starts.data(),
                                   dx.data(), patch_.dy(), inner.rows, inner.cols, step, psi.data() + kChunk,
                                   stride, rows.first, rows.end, span, values, source_stride});
    };
  };
  const auto mirror = [&](RowRange rows, simd::Columns span) {
    for (int j = rows.first; j < rows.end; ++j) {
      double* row = psi.row(j) + kChunk;
      if (span.first == 0) row[-1] = row[1];
      if (span.end == inner.cols) row[inner.cols] = row[inner.cols - 2];
    }
  };
  {  // Only the last step needs psi everywhere.
    BlockSolver::Work work(solver_, [&](RowRange rows) { return active_columns(chunks, inner, rows); });
    for (int step = 0; step < iterations; ++step)
      solver_.solve(source_of(step), {psi.data() + kChunk, stride}, work, mirror);
  }
  Field<Corner> result(patch_.cells());
  solver_.solve(source_of(iterations), {result.row(1) + 1, result.cols()});
  copy_boundary(result);

  for_each_row(inner.rows, [&](int j) {
    for (int c = chunks.row_starts[j]; c < chunks.row_starts[j + 1]; ++c) {
      const int i = chunks.columns[c];
      std::copy_n(chunks.values[c].rising[iterations % 2].begin(), std::min(kChunk, inner.cols - i),
                  &dpsi_dr(j + 1, i + 1));
    }
  });
  return {std::move(result), std::move(dpsi_dr)};
}

ElectricField field_of(const Patch& patch, ScalarPotential potential) {
  if (potential.dpsi_dr.empty()) potential.dpsi_dr = Field<Corner>(patch.cells(), 0);
  return {gradient(patch, -std::move(potential.psi)), -std::move(potential.dpsi_dr)};
}

}  // namespace poynting
