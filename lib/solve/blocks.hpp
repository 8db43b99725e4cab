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

  /// Fills some columns of the rows of a source. The pointer is at column 0 of the first row.
  using Source = std::function<void(RowRange, simd::Columns, double* values, std::ptrdiff_t stride)>;
  /// Is told of a part of the solution that has just been written.
  using Finish = std::function<void(RowRange, simd::Columns)>;
  /// For some rows: the columns outside which the source is 0 and the solution is not needed. There may be
  /// none. The first is a multiple of simd::kMostLanes.
  using Region = std::function<simd::Columns(RowRange)>;

  /// The work space for one region, and one solve at a time.
  class Work {
   public:
    /// Without a region, that is all of the array.
    explicit Work(const BlockSolver& solver, const Region& region = {});

   private:
    friend BlockSolver;

    struct Block {
      int number;
      simd::Columns inner;    ///< Of the region.
      simd::Columns reached;  ///< With those that the filters reach from there.
      std::size_t start;      ///< In filtered_.
    };
    std::vector<Block> blocks_;  ///< Those in the region.
    /// For each separator, its row in the images. Those beside a block of the region come first.
    std::vector<int> places_;
    std::vector<int> used_separators_;
    Buffer<double> filtered_;
    /// What each block adds to the source of its own separator, and of the next. The first then takes their
    /// solutions.
    std::array<Image, 2> pulls_;
    Image spectra_;
  };

  /// The source is read to its end before any of the solution is written.
  void solve(const Source& source, simd::Rows<double> solution, Work& work, const Finish& finish = {}) const;
  void solve(const Source& source, simd::Rows<double> solution) const;

 private:
  /// A block is a separator, and the rows above it.
  int blocks() const { return static_cast<int>(modes_.size()); }
  RowRange rows_of(int block) const { return {first_rows_[block], first_rows_[block + 1]}; }
  void factor_separators(const std::vector<StencilRow>& stencil);
  void find_null_space(const std::vector<StencilRow>& stencil);
  void reduce(const Source& source, const Work::Block& block, Work& work) const;
  /// Returns the constant that the source has lost.
  double solve_separators(Work& work) const;
  void expand(const Work::Block& block, const Work& work, double mean, simd::Rows<double> solution) const;

  RowTransform transform_;
  std::vector<int> first_rows_;  ///< Of each block, and the end of the last.
  std::vector<simd::ModeBlock> modes_;
  /// The separators' tridiagonal systems, as [separator][wavenumber].
  Image below_;
  Image above_;  ///< Times the inverse pivot.
  Image inverse_pivots_;
  /// These two are empty unless the operator is singular: each separator's weight in the mean of a source,
  /// and for each row the solution for a source of 1.
  std::vector<double> null_weights_;
  std::vector<double> uniform_response_;
};

}  // namespace poynting
