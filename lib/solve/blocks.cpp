// The operator is, for row j and column i,
//   below_j (u[j-1] - u[j]) + above_j (u[j+1] - u[j]) - loss_j u[j] + across_j (u[i-1] - 2 u[i] + u[i+1]) =
//   f.
//
// Inside a block, divide each row by across_j. The part along j is then -T u, with a tridiagonal T. Scaling
// row r by s_r, with (s_r / s_(r-1))^2 = T(r-1, r) / T(r, r-1), makes T symmetric: s T / s = V diag(lambda)
// V'. Each mode w = V' s u of the block then obeys
//   w[i-1] - (2 + lambda) w[i] + w[i+1] = h[i],   with h = V' s f / across.
// Let p < 1 be the root of p + 1/p = 2 + lambda, and z the shift by one column. The left side factors into
// -(1 - p/z)(1 - p z) w / p. So w follows from two first-order filters:
//   c[i] = -p h[i] + p c[i-1] forward,   w[i] = c[i] + p w[i+1] back.
// A row goes on past its ends as its mirror image, so it is periodic. The first c is thus a geometric sum
// over one period, times 1 / (1 - p^period). The last w follows from the mirror condition. For example, w[n]
// = w[n-1] gives w[n-1] = c[n-1] / (1 - p).
//
// A solve has three steps. Each block is solved with its separators at 0, which adds to their sources. The
// separators are solved by a transform along i and a tridiagonal system along j. Each block then adds its
// response to them.
//
// The filters forget a value within about 110 columns. So where the source and the wanted solution lie in a
// few columns of a block, it is cut off that far from them. Any condition will do at such an end.
#include "solve/blocks.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

namespace poynting {
namespace {

using simd::Columns;
using simd::kModes;
using simd::Reflection;

/// A filter's memory of a value ends when it has fallen by e to this power, which is below rounding.
constexpr double kMemory = 38;

/// For the rows of the stencil from `first`, between the separators first - 1 and first + rows.
simd::ModeBlock diagonalise(const std::vector<StencilRow>& stencil, int first, int rows,
                            const RowTransform& transform) {
  simd::ModeBlock block{};
  block.reflection = transform.ends() == Ends::Mirror ? Reflection::AboutEnd
                     : transform.ends() == Ends::Wall ? Reflection::HalfStepOut
                                                      : Reflection::OddOneStepOut;
  block.rows = rows;
  if (rows == 0) return block;
  // Each row is divided by its `across`, and then scaled so that the matrix is symmetric.
  const StencilRow* row = &stencil[first];
  Eigen::VectorXd diagonal(rows);
  Eigen::VectorXd beside(rows - 1);
  std::vector<double> scale(rows, 1);
  for (int r = 0; r < rows; ++r) {
    diagonal[r] = (row[r].below + row[r].above + row[r].loss) / row[r].across;
    if (r == 0) continue;
    const double up = row[r - 1].above / row[r - 1].across;
    const double down = row[r].below / row[r].across;
    beside[r - 1] = -std::sqrt(up * down);
    scale[r] = scale[r - 1] * std::sqrt(up / down);
  }
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen;
  eigen.computeFromTridiagonal(diagonal, beside);

  const int period = 2 * (transform.length() - 1 + static_cast<int>(block.reflection));
  for (int m = 0; m < rows; ++m) {
    const double value = eigen.eigenvalues()[m];
    const double pole = 2 / (2 + value + std::sqrt(value * (4 + value)));
    block.pole[m] = pole;
    block.reach =
        std::max(block.reach, static_cast<int>(std::min<double>(period, 2 - kMemory / std::log(pole))));
    block.start[m] = 1 / (1 - std::pow(pole, period));
    block.end[0][m] = transform.ends() == Ends::Mirror ? 1 / (1 - pole * pole)
                      : transform.ends() == Ends::Wall ? 1 / (1 - pole)
                                                       : 1;
    block.end[1][m] = transform.ends() == Ends::Mirror ? pole * block.end[0][m] : 0;
    for (int r = 0; r < rows; ++r) {
      block.from_rows[r][m] = -pole * eigen.eigenvectors()(r, m) * scale[r] / row[r].across;
      block.to_rows[r][m] = eigen.eigenvectors()(r, m) / scale[r];
    }
    block.from_separators[0][m] = -row[0].below * block.from_rows[0][m];
    block.from_separators[1][m] = -row[rows - 1].above * block.from_rows[rows - 1][m];
    block.to_separators[0][m] = -row[-1].above * block.to_rows[0][m];
    block.to_separators[1][m] = -row[rows].below * block.to_rows[rows - 1][m];
  }
  return block;
}

void add_columns(const double* from, Columns columns, double* to) {
  for (int i = columns.first; i < columns.end; ++i) to[i] += from[i];
}

void clear_outside(double* row, Columns kept, int cols) {
  std::fill(row, row + kept.first, 0.0);
  std::fill(row + kept.end, row + cols, 0.0);
}

Columns counted_from(int origin, Columns columns) { return {columns.first - origin, columns.end - origin}; }

}  // namespace

BlockSolver::BlockSolver(const std::vector<StencilRow>& stencil, RowTransform transform)
    : transform_(std::move(transform)) {
  const int rows = static_cast<int>(stencil.size());
  for (int j = 0; j < rows - 1; j += kModes + 1) first_rows_.push_back(j);
  first_rows_.insert(first_rows_.end(), {rows - 1, rows});
  for (std::size_t b = 0; b + 1 < first_rows_.size(); ++b)
    modes_.push_back(
        diagonalise(stencil, first_rows_[b] + 1, first_rows_[b + 1] - first_rows_[b] - 1, transform_));
  factor_separators(stencil);
  const bool anchored =
      std::any_of(stencil.begin(), stencil.end(), [](const StencilRow& row) { return row.loss > 0; });
  if (!anchored && ends() != Ends::Zero) find_null_space(stencil);
}

/// Rows are eliminated as nodes of a network are, without any subtraction. So long waves keep their digits,
/// and the singular wavenumber's last pivot is exactly 0. Its inverse is set to 0, which pins that unknown.
void BlockSolver::factor_separators(const std::vector<StencilRow>& stencil) {
  below_ = above_ = inverse_pivots_ = Image({blocks(), transform_.length()});
  parallel_for(transform_.length(), [&](int k) {
    const double eigenvalue = transform_.eigenvalue(k);
    const auto node = [&](int j) {
      return StencilRow{stencil[j].below, stencil[j].above, stencil[j].loss + stencil[j].across * eigenvalue};
    };
    StencilRow next = node(0);
    double carried = 0;
    for (int b = 0; b < blocks(); ++b) {
      StencilRow separator = next;
      if (b + 1 < blocks()) next = node(first_rows_[b] + 1);
      for (int j = first_rows_[b] + 1; j < first_rows_[b + 1]; ++j) {
        const StencilRow inner = std::exchange(next, node(j + 1));
        const double inverse = 1 / (inner.below + inner.above + inner.loss);
        separator.loss += separator.above * inner.loss * inverse;
        separator.above *= inner.above * inverse;
        next.loss += next.below * inner.loss * inverse;
        next.below *= inner.below * inverse;
      }
      const double excess = separator.loss + separator.below * carried;
      below_(b, k) = separator.below;
      inverse_pivots_(b, k) = separator.above + excess > 0 ? 1 / (separator.above + excess) : 0;
      above_(b, k) = separator.above * inverse_pivots_(b, k);
      carried = excess * inverse_pivots_(b, k);
    }
  });
}

void BlockSolver::find_null_space(const std::vector<StencilRow>& stencil) {
  std::vector<double> weights{1};
  for (std::size_t j = 1; j < stencil.size(); ++j)
    weights.push_back(weights.back() * stencil[j - 1].above / stencil[j].below);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (int b = 0; b < blocks(); ++b) null_weights_.push_back(weights[first_rows_[b]] / total);
  // Like the separators' own solve, this leaves the last row to take up what the others give.
  uniform_response_ = {0};
  double flux = 0;
  for (std::size_t j = 0; j + 1 < stencil.size(); ++j) {
    flux += weights[j];
    uniform_response_.push_back(uniform_response_.back() + flux / (weights[j] * stencil[j].above));
  }
  const double middle = uniform_response_[stencil.size() / 2];
  for (double& value : uniform_response_) value -= middle;
}

BlockSolver::Work::Work(const BlockSolver& solver, const Region& region)
    : places_(solver.blocks(), -1), spectra_(solver.below_.shape()) {
  const int cols = solver.shape().cols;
  std::size_t size = 0;
  for (int b = 0; b < solver.blocks(); ++b) {
    const Columns inner = region ? region(solver.rows_of(b)) : Columns{0, cols};
    if (inner.count() <= 0) continue;
    const int reach = round_up(solver.modes_[b].reach, simd::kMostLanes);
    blocks_.push_back(
        {b, inner, {std::max(inner.first - reach, 0), std::min(inner.end + reach, cols)}, size});
    size += static_cast<std::size_t>(blocks_.back().reached.count()) * kModes;
    for (int separator = b; separator < std::min(b + 2, solver.blocks()); ++separator) {
      if (places_[separator] >= 0) continue;
      places_[separator] = static_cast<int>(used_separators_.size());
      used_separators_.push_back(separator);
    }
  }
  int next = static_cast<int>(used_separators_.size());
  for (Image& pull : pulls_) pull = Image({next, cols});
  for (int& place : places_) place = place < 0 ? next++ : place;
  filtered_.resize(size);
}

void BlockSolver::reduce(const Source& source, const Work::Block& block, Work& work) const {
  const int cols = transform_.length();
  const int stride = round_up(cols, simd::kMostLanes) + simd::kMostLanes;
  Image rows({kModes + 1, stride});
  source(rows_of(block.number), block.inner, rows.data(), stride);
  double* own = work.pulls_[0].row(work.places_[block.number]);
  double* next = work.pulls_[1].row(work.places_[block.number]);
  const int origin = block.reached.first;
  const bool has_rows = modes_[block.number].rows > 0;
  if (has_rows) {
    simd::execute(simd::ReduceJob{&modes_[block.number],
                                  block.reached.count(),
                                  counted_from(origin, block.inner),
                                  rows.row(1) + origin,
                                  stride,
                                  work.filtered_.data() + block.start,
                                  {own + origin, next + origin}});
  } else {
    std::fill_n(next, cols, 0.0);
  }
  clear_outside(own, has_rows ? block.reached : Columns{}, cols);
  add_columns(rows.data(), block.inner, own);
}

double BlockSolver::solve_separators(Work& work) const {
  const int cols = transform_.length();
  const int used = static_cast<int>(work.used_separators_.size());
  Image& sources = work.pulls_[0];
  const auto block_at = [&](int separator) {
    const auto found =
        std::partition_point(work.blocks_.begin(), work.blocks_.end(),
                             [&](const Work::Block& block) { return block.number < separator; });
    return found != work.blocks_.end() && found->number == separator ? &*found : nullptr;
  };
  for_each_group(used, [&](int first, int count) {
    for (int place = first; place < first + count; ++place) {
      const int b = work.used_separators_[place];
      if (block_at(b) == nullptr) std::fill_n(sources.row(place), cols, 0.0);
      if (const Work::Block* before = block_at(b - 1))
        add_columns(work.pulls_[1].row(place - 1), before->reached, sources.row(place));
    }
    transform_.forward(count, {sources.row(first), cols}, {work.spectra_.row(first), cols});
  });
  const double scale = 1 / transform_.gain();
  double mean = 0;
  for (int place = 0; place < used && !null_weights_.empty(); ++place)
    mean += scale * null_weights_[work.used_separators_[place]] * work.spectra_(place, 0);

  const auto spectrum = [&](int b) { return work.spectra_.row(work.places_[b]); };
  const int lowest = work.used_separators_.front();
  for (int b = lowest; b < blocks(); ++b) {
    double* row = spectrum(b);
    const double* before = spectrum(std::max(b - 1, lowest));
    const double* coupling = below_.row(b);
    const double* inverse = inverse_pivots_.row(b);
    if (b == lowest) {
      for (int k = 0; k < cols; ++k) row[k] *= -scale * inverse[k];
    } else if (work.places_[b] < used) {
      for (int k = 0; k < cols; ++k) row[k] = (coupling[k] * before[k] - scale * row[k]) * inverse[k];
    } else {
      for (int k = 0; k < cols; ++k) row[k] = coupling[k] * before[k] * inverse[k];
    }
  }
  for (int b = blocks() - 2; b >= lowest; --b) {
    double* row = spectrum(b);
    const double* after = spectrum(b + 1);
    const double* coupling = above_.row(b);
    for (int k = 0; k < cols; ++k) row[k] += coupling[k] * after[k];
  }
  for_each_group(used, [&](int first, int count) {
    transform_.inverse(count, {work.spectra_.row(first), cols}, {sources.row(first), cols});
  });
  return mean;
}

void BlockSolver::expand(const Work::Block& block, const Work& work, double mean,
                         simd::Rows<double> solution) const {
  const RowRange rows = rows_of(block.number);
  std::array<double, kModes + 1> offsets{};
  for (int j = rows.first; j < rows.end && !uniform_response_.empty(); ++j)
    offsets[j - rows.first] = -mean * uniform_response_[j];
  const int place = work.places_[block.number];
  const double* separator = work.pulls_[0].row(place);
  double* out = solution.data + rows.first * solution.row_stride;
  std::transform(separator + block.inner.first, separator + block.inner.end, out + block.inner.first,
                 [offset = offsets[0]](double value) { return value + offset; });
  if (modes_[block.number].rows == 0) return;
  const int origin = block.reached.first;
  simd::execute(simd::ExpandJob{&modes_[block.number],
                                block.reached.count(),
                                counted_from(origin, block.inner),
                                work.filtered_.data() + block.start,
                                {separator + origin, work.pulls_[0].row(place + 1) + origin},
                                &offsets[1],
                                out + solution.row_stride + origin,
                                solution.row_stride});
}

void BlockSolver::solve(const Source& source, simd::Rows<double> solution, Work& work,
                        const Finish& finish) const {
  const int count = static_cast<int>(work.blocks_.size());
  if (count == 0) return;
  parallel_for(count, [&](int k) { reduce(source, work.blocks_[k], work); });
  const double mean = solve_separators(work);
  parallel_for(count, [&](int k) {
    const Work::Block& block = work.blocks_[k];
    expand(block, work, mean, solution);
    if (finish) finish(rows_of(block.number), block.inner);
  });
}

void BlockSolver::solve(const Source& source, simd::Rows<double> solution) const {
  Work work(*this);
  solve(source, solution, work);
}

}  // namespace poynting
