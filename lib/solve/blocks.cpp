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
#include "solve/blocks.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

namespace poynting {
namespace {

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
  block.cols = transform.length();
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

  const int period = 2 * (block.cols - 1 + static_cast<int>(block.reflection));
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

/// Calls body(first, count) in parallel for the groups of rows that a transform takes at once.
void for_each_group(RowRange range, const std::function<void(int, int)>& body) {
  parallel_for(divide_up(range.end - range.first, simd::kBlockRows), [&](int index) {
    const int first = range.first + index * simd::kBlockRows;
    body(first, std::min(simd::kBlockRows, range.end - first));
  });
}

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
      above_(b, k) = separator.above;
      inverse_pivots_(b, k) = separator.above + excess > 0 ? 1 / (separator.above + excess) : 0;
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

BlockSolver::Work::Work(const BlockSolver& solver)
    : filtered(static_cast<std::size_t>(solver.blocks()) * kModes * solver.shape().cols),
      pulls{Image(solver.below_.shape()), Image(solver.below_.shape())},
      separators(solver.below_.shape()) {}

RowRange BlockSolver::blocks_of(RowRange rows) const {
  const auto block = [&](int j) {
    return static_cast<int>(std::upper_bound(first_rows_.begin(), first_rows_.end(), j) -
                            first_rows_.begin()) -
           1;
  };
  return {block(rows.first), block(rows.end - 1) + 1};
}

double BlockSolver::solve_separators(RowRange filled, RowRange wanted, Work& work) const {
  const int cols = transform_.length();
  Image& sources = work.pulls[0];
  Image& spectrum = work.separators;
  const RowRange pulled{filled.first, std::min(filled.end + 1, blocks())};
  for_each_group(pulled, [&](int first, int count) {
    for (int b = first; b < first + count; ++b) {
      if (b == filled.end) std::fill_n(sources.row(b), cols, 0.0);
      if (b > filled.first)
        std::transform(sources.row(b), sources.row(b + 1), work.pulls[1].row(b - 1), sources.row(b),
                       std::plus<>());
    }
    transform_.forward(count, {sources.row(first), cols}, {spectrum.row(first), cols});
  });
  std::fill(spectrum.row(0), spectrum.row(pulled.first), 0.0);
  std::fill(spectrum.row(pulled.end), spectrum.end(), 0.0);
  const double scale = 1 / transform_.gain();
  double mean = 0;
  for (std::size_t b = 0; b < null_weights_.size(); ++b)
    mean += scale * null_weights_[b] * spectrum(static_cast<int>(b), 0);

  for (int b = pulled.first; b < blocks(); ++b) {
    double* row = spectrum.row(b);
    const double* before = spectrum.row(std::max(b - 1, 0));
    const double* coupling = below_.row(b);
    const double* inverse = inverse_pivots_.row(b);
    if (b == 0)
      std::transform(row, row + cols, inverse, row,
                     [&](double value, double factor) { return -scale * value * factor; });
    for (int k = 0; b > 0 && k < cols; ++k) row[k] = (coupling[k] * before[k] - scale * row[k]) * inverse[k];
  }
  for (int b = blocks() - 2; b >= wanted.first; --b) {
    double* row = spectrum.row(b);
    const double* after = spectrum.row(b + 1);
    const double* coupling = above_.row(b);
    const double* inverse = inverse_pivots_.row(b);
    for (int k = 0; k < cols; ++k) row[k] += coupling[k] * inverse[k] * after[k];
  }
  for_each_group({wanted.first, std::min(wanted.end + 1, blocks())}, [&](int first, int count) {
    transform_.inverse(count, {spectrum.row(first), cols}, {sources.row(first), cols});
  });
  return mean;
}

void BlockSolver::solve(const Source& source, RowRange filled, simd::Rows<double> solution, RowRange wanted,
                        Work& work, const Finish& finish) const {
  const int cols = transform_.length();
  const int stride = round_up(cols, simd::kMostLanes) + simd::kMostLanes;
  const RowRange sourced = blocks_of(filled);
  const auto filtered = [&](std::ptrdiff_t b) { return work.filtered.data() + b * kModes * cols; };
  parallel_for(sourced.end - sourced.first, [&](int index) {
    const int b = sourced.first + index;
    Image rows({kModes + 1, stride});
    source({first_rows_[b], first_rows_[b + 1]}, rows.data(), stride);
    double* own = work.pulls[0].row(b);
    if (modes_[b].rows > 0) {
      simd::execute(
          simd::ReduceJob{&modes_[b], rows.row(1), stride, filtered(b), {own, work.pulls[1].row(b)}});
    } else {
      for (Image& pull : work.pulls) std::fill_n(pull.row(b), cols, 0.0);
    }
    std::transform(own, own + cols, rows.data(), own, std::plus<>());
  });

  const RowRange shown = blocks_of(wanted);
  const double mean = solve_separators(sourced, shown, work);
  const Image& separators = work.pulls[0];
  parallel_for(shown.end - shown.first, [&](int index) {
    const int b = shown.first + index;
    const RowRange rows{first_rows_[b], first_rows_[b + 1]};
    std::array<double, kModes + 1> offsets{};
    for (int j = rows.first; j < rows.end && !uniform_response_.empty(); ++j)
      offsets[j - rows.first] = -mean * uniform_response_[j];
    double* out = solution.data + rows.first * solution.row_stride;
    std::transform(separators.row(b), separators.row(b + 1), out,
                   [offset = offsets[0]](double value) { return value + offset; });
    if (modes_[b].rows > 0) {
      simd::execute(simd::ExpandJob{&modes_[b],
                                    b >= sourced.first && b < sourced.end ? filtered(b) : nullptr,
                                    {separators.row(b), separators.row(b + 1)},
                                    &offsets[1],
                                    out + solution.row_stride,
                                    solution.row_stride});
    }
    if (finish) finish(rows);
  });
}

void BlockSolver::solve(const Source& source, simd::Rows<double> solution, const Finish& finish) const {
  Work work(*this);
  solve(source, {0, shape().rows}, solution, {0, shape().rows}, work, finish);
}

}  // namespace poynting
