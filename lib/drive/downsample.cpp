#include "drive/downsample.hpp"

#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

Shape coarse_cells(Shape cells, Shape factor) {
  require_divisible(cells, factor);
  return {cells.rows / factor.rows, cells.cols / factor.cols};
}

bool divides(int factor, int cells) {
  return factor > 0 && cells % factor == 0 && cells / factor >= limits::kSmallestCells;
}

std::string factors_of(int cells, int other) {
  std::string list = "1";
  for (int factor = 2; factor <= cells; ++factor) {
    if (divides(factor, cells) && divides(factor, other)) list += fmt::format(", {}", factor);
  }
  return list;
}

/// Sums a block of fine values from the corner of each coarse cell, times weight(row), and divides by
/// total(j).
template <class Where, class Weight, class Total>
Field<Where> block_means(const Field<Where>& fine, Shape factor, Shape block, Weight weight, Total total) {
  Field<Where> coarse(coarse_cells(fine.cells(), factor), 0);
  for_each_row(coarse.rows(), [&](int j) {
    const std::span<double> sums(coarse.row(j), coarse.cols());
    for (int row = j * factor.rows; row < j * factor.rows + block.rows; ++row) {
      const double share = weight(row);
      for (int k = 0; k < block.cols; ++k) {
        const double* values = fine.row(row) + k;
        for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += share * values[i * factor.cols];
      }
    }
    const double divisor = total(j);
    for (double& sum : sums) sum /= divisor;
  });
  return coarse;
}

template <class Where>
Field<Where> plain_means(const Field<Where>& fine, Shape factor, Shape block) {
  return block_means(
      fine, factor, block, [](int /*row*/) { return 1; }, [&](int /*j*/) { return block.rows * block.cols; });
}

template <class Where, class Downsample>
Mask<Where> where_any(const Mask<Where>& fine, Downsample coarsen) {
  const Field<Where> share =
      coarsen(make_field<Where>(fine.cells(), [&](int j, int i) { return fine(j, i); }));
  return make_field<Where, std::uint8_t>(share.cells(), [&](int j, int i) { return share(j, i) > 0; });
}

}  // namespace

void require_divisible(Shape cells, Shape factor) {
  if (divides(factor.rows, cells.rows) && divides(factor.cols, cells.cols)) return;
  throw DataError(
      "{} x {} does not divide the grid of {} x {} cells (longitude by latitude) into at least {} each way; "
      "use a factor "
      "of {} for both, or of {} in longitude and {} in latitude",
      factor.cols, factor.rows, cells.cols, cells.rows, limits::kSmallestCells,
      factors_of(cells.cols, cells.rows), factors_of(cells.cols, cells.cols),
      factors_of(cells.rows, cells.rows));
}

Field<ThetaEdge> downsample(const Field<ThetaEdge>& fine, Shape factor) {
  return plain_means(fine, factor, {1, factor.cols});
}

Field<PhiEdge> downsample(const Field<PhiEdge>& fine, Shape factor) {
  return plain_means(fine, factor, {factor.rows, 1});
}

Field<Corner> downsample(const Field<Corner>& fine, Shape factor) {
  return make_field<Corner>(coarse_cells(fine.cells(), factor),
                            [&](int j, int i) { return fine(j * factor.rows, i * factor.cols); });
}

Field<Cell> downsample(const Patch& patch, const Field<Cell>& fine, Shape factor) {
  require_divisible(fine.cells(), factor);
  const Patch coarse = patch.coarsened(factor);
  return block_means(
      fine, factor, factor, [&](int row) { return patch.cell_area(row); },
      [&](int j) { return coarse.cell_area(j); });
}

ElectricField downsample(const ElectricField& fine, Shape factor) {
  return {downsample(fine.h, factor), downsample(fine.r, factor)};
}

MagneticField downsample(const Patch& patch, const MagneticField& fine, Shape factor) {
  return {downsample(fine.h, factor), downsample(patch, fine.r, factor)};
}

Masks downsample(const Patch& patch, const Masks& fine, Shape factor) {
  const auto coarsen = [&](const auto& field) { return downsample(field, factor); };
  return {where_any(fine.corner, coarsen),
          where_any(fine.cell, [&](const Field<Cell>& field) { return downsample(patch, field, factor); }),
          where_any(fine.theta_edge, coarsen), where_any(fine.phi_edge, coarsen)};
}

}  // namespace poynting
