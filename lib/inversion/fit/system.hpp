#pragma once

#include "inversion/fit/model.hpp"
#include "inversion/fit/prior.hpp"
#include "inversion/fit/splines.hpp"

namespace poynting::fit {

/// All that is fixed before the sizes are chosen.
struct Design {
  Splines splines;
  Unknowns unknowns;
  std::array<Scales, kFields> scales;
};

/// The equations y = A c + noise, and the prior precision Q of the unknowns c. W is the noise's precision.
///
/// Vectors are the columns of an Image, which has one row for each equation or for each unknown.
class System {
 public:
  /// It covers these spans, and those of the equations.
  System(const Design& design, Bitmap spans, Equations equations);

  const Design& design() const { return design_; }
  const Dissection& dissection() const { return dissection_; }
  const Equations& equations() const { return equations_; }
  int unknown_count() const { return design_.unknowns.count(dissection_.knot_count()); }
  /// The unknown of a term that holds for the whole patch.
  int term(int index) const { return design_.unknowns.fields * dissection_.knot_count() + index; }
  Size size_of(int unknown) const;

  /// Of the posterior precision N = A' W A + Q.
  SparseCholesky factor(const Sizes& sizes) const;
  /// A c
  Image predict(const Image& unknowns) const;
  /// A' W y
  Image project(const Image& observed, const Sizes& sizes) const;
  /// For each column c, and each Size of the unknowns, that part of c' Q c. Like draw(), it takes no turning
  /// flow.
  std::vector<Sizes> penalties(const Image& unknowns, const Sizes& sizes) const;
  /// Draws from the prior with all sizes 1. The same key gives the same draws.
  Image draw(int columns, std::uint64_t key) const;

 private:
  static constexpr int kMostPerSpan = kSpanKnots * kFields + kTerms;
  using Row = std::array<double, kMostPerSpan>;

  /// The equations of a span are those from first to end.
  struct Range {
    int first = 0;
    int end = 0;
  };

  /// An equation's row of A, over the unknowns of its span.
  Row row_of(const Equation& equation) const;
  std::vector<int> unknowns_of(Span span) const;
  void span_matrix(Span span, const Sizes& sizes, Triangle& matrix) const;

  Design design_;
  Dissection dissection_;
  Equations equations_;
  std::vector<Span> spans_;
  Array<Range> ranges_;
  std::vector<Prior> priors_;
  DivergenceMatrix divergence_;
};

}  // namespace poynting::fit
