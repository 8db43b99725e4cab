#pragma once

#include "solve/separable.hpp"

namespace poynting {

/// Inverts the operator of a SeparableSolver with a third of the work, for any ends but periodic ones.
///
/// Every ninth row, and the last, is a separator. The eight rows between two of them are diagonalised in
/// latitude, which leaves recursive filters along longitude. So only the separators need a transform, and the
/// cost hardly depends on the factors of the width.
///
/// Where the operator is singular, the source first loses the one constant that makes it solvable, and the
/// solution is fixed only up to a constant. It is factored once, and is then safe to share among threads.
class BlockSolver {
 public:
  BlockSolver(const std::vector<StencilRow>& stencil, RowTransform transform);

  Shape shape() const { return {first_rows_.back(), transform_.length()}; }
  Ends ends() const { return transform_.ends(); }

  /// Fills the rows of a source, the first of them at the pointer. They are `stride` apart.
  using Source = std::function<void(RowRange rows, double* values, std::ptrdiff_t stride)>;
  /// Is told of rows of the solution that have just been written.
  using Finish = std::function<void(RowRange rows)>;

  /// The work space of one solve at a time.
  struct Work {
    explicit Work(const BlockSolver& solver);

    Buffer<double> filtered;
    std::array<Image, 2>
        pulls;  ///< What each block adds to the source of its own separator, and of the next.
    Image separators;
  };

  /// The source is 0 outside `filled`, and at least the rows `wanted` of the solution are written. The source
  /// is read to its end before any of those is.
  void solve(const Source& source, RowRange filled, simd::Rows<double> solution, RowRange wanted, Work& work,
             const Finish& finish = {}) const;
  void solve(const Source& source, simd::Rows<double> solution, const Finish& finish = {}) const;

 private:
  int blocks() const { return static_cast<int>(modes_.size()); }
  /// A block is a separator, and the rows above it. These hold some of the given rows.
  RowRange blocks_of(RowRange rows) const;
  void factor_separators(const std::vector<StencilRow>& stencil);
  void find_null_space(const std::vector<StencilRow>& stencil);
  /// Returns the constant that the source has lost.
  double solve_separators(RowRange filled, RowRange wanted, Work& work) const;

  RowTransform transform_;
  std::vector<int> first_rows_;  ///< Of each block, and the end of the last.
  std::vector<simd::ModeBlock> modes_;
  /// The separators' tridiagonal systems, as [separator][wavenumber].
  Image below_;
  Image above_;
  Image inverse_pivots_;
  /// These two are empty unless the operator is singular: each separator's weight in the mean of a source,
  /// and for each row the solution for a source of 1.
  std::vector<double> null_weights_;
  std::vector<double> uniform_response_;
};

}  // namespace poynting
