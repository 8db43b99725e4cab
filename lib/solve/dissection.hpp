#pragma once

#include <array>
#include <vector>

#include "grid/array.hpp"

namespace poynting {

/// A span is one square of a bicubic spline. Span (row, col) lies under the 4 x 4 knots from (row, col) on.
struct Span {
  int row;
  int col;
};
inline constexpr int kSpanKnots = 16;

/// Numbers the knots of some spans by nested dissection (George 1973), which keeps a Cholesky factor sparse.
/// The spans are cut in two, again and again. The knots on a cut come after those of both halves.
class Dissection {
 public:
  /// A rectangle of spans.
  struct Node {
    std::vector<int> children;
    std::vector<Span> spans;  ///< Only a node without children lists them.
    int first_descendant;     ///< The nodes from there to this one make up its subtree.
    int first_knot;  ///< Those up to end_knot touch no span outside the rectangle, and lie in no child.
    int end_knot;
    std::vector<int> boundary;  ///< The knots that it shares with spans outside, in rising order.
  };

  /// At least one span is set.
  explicit Dissection(Bitmap spans);

  const Bitmap& spans() const { return spans_; }
  /// Children come before their parents.
  const std::vector<Node>& nodes() const { return nodes_; }
  int knot_count() const { return knot_count_; }
  /// Row by row.
  std::array<int, kSpanKnots> knots_of(Span span) const;

 private:
  int add_node(Window window);
  /// Whether all the spans under this knot lie in the window.
  bool is_inside(int row, int col, Window window) const;

  Bitmap spans_;
  Array<int> numbers_;
  std::vector<Node> nodes_;
  int knot_count_ = 0;
};

}  // namespace poynting
