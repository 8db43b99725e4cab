#include "solve/cholesky.hpp"

namespace poynting {
namespace {

using simd::kPanel;
using simd::kTile;
using Direction = simd::SubstituteJob::Direction;

/// Threads share out subtrees of at most this part of the whole.
constexpr int kSubtrees = 4;

void fill_panel(std::vector<int>& unknowns) {
  unknowns.resize(round_up(static_cast<int>(unknowns.size()), kPanel), -1);
}

/// Adds the rows and columns of `part` from `first` on, a multiple of kPanel. They go to these rows of
/// `whole`.
void add_part(Triangle& part, int first, const std::vector<int>& rows, Triangle& whole) {
  const int count = static_cast<int>(rows.size());
  std::vector<double*> targets(count);
  for (int r = 0; r < count; ++r) targets[r] = whole.row(rows[r]);
  for (int top = 0; top < count; top += kPanel) {
    const int tall = std::min(kPanel, count - top);
    const auto [lowest, highest] = std::minmax_element(&rows[top], &rows[top] + tall);
    const double* from = &part(first + top, first);
    for (int col = 0; col < top + tall; ++col, from += kPanel) {
      const bool whole_column = col < top && tall == kPanel;
      const std::ptrdiff_t offset = std::ptrdiff_t{rows[col]} * kPanel;
      if (whole_column && rows[col] < *lowest) {
        for (int r = 0; r < kPanel; ++r) targets[top + r][offset] += from[r];
      } else if (whole_column && rows[col] > *highest) {
        for (int r = 0; r < kPanel; ++r) targets[col][std::ptrdiff_t{rows[top + r]} * kPanel] += from[r];
      } else {
        for (int r = std::max(col, top); r < top + tall; ++r) {
          const bool lower = rows[col] <= rows[r];
          targets[lower ? r : col][std::ptrdiff_t{rows[lower ? col : r]} * kPanel] += from[r - top];
        }
      }
    }
  }
}

bool is_zero(const double* values, std::ptrdiff_t count) {
  return std::all_of(values, values + count, [](double value) { return value == 0; });
}

/// For each panel, among the pivots' columns. A leaf's knots go row by row, so its matrix is a band.
std::vector<int> leading_zero_tiles(Triangle& matrix, int pivot_panels) {
  std::vector<int> counts(matrix.panels());
  for (int panel = 0; panel < matrix.panels(); ++panel) {
    int& count = counts[panel];
    while (count < std::min(panel, pivot_panels) &&
           is_zero(matrix.row(panel * kPanel) + count * kTile, kTile))
      ++count;
  }
  return counts;
}

}  // namespace

SparseCholesky::SparseCholesky(const Dissection& dissection, Unknowns unknowns, const SpanMatrix& span_matrix)
    : unknowns_(unknowns), fronts_(dissection.nodes().size()) {
  const auto& nodes = dissection.nodes();
  const int count = static_cast<int>(nodes.size());
  std::vector<int> subtrees;
  std::vector<int> rest;
  for (int node = count - 1; node >= 0; --node) {
    const bool small = node - nodes[node].first_descendant <= count / kSubtrees;
    (small ? subtrees : rest).push_back(node);
    if (small) node = nodes[node].first_descendant;
  }
  std::vector<Triangle> remainders(count);
  const auto factor = [&](int node) {
    throw_if_stopped();
    remainders[node] = eliminate(dissection, node, remainders, span_matrix);
  };
  parallel_for(static_cast<int>(subtrees.size()), [&](int k) {
    for (int node = nodes[subtrees[k]].first_descendant; node <= subtrees[k]; ++node) factor(node);
  });
  std::for_each(rest.rbegin(), rest.rend(), factor);
}

double SparseCholesky::factor_bytes(const Dissection& dissection, Unknowns unknowns) {
  double values = 0;
  for (const Dissection::Node& node : dissection.nodes()) {
    const double pivots = round_up(unknowns.fields * (node.end_knot - node.first_knot), kPanel);
    values += pivots * (pivots + unknowns.count(static_cast<int>(node.boundary.size())));
  }
  return sizeof(double) * values;
}

Triangle SparseCholesky::eliminate(const Dissection& dissection, int index, std::vector<Triangle>& remainders,
                                   const SpanMatrix& span_matrix) {
  const Dissection::Node& node = dissection.nodes()[index];
  const auto add_knot = [&](std::vector<int>& list, int knot) {
    for (int f = 0; f < unknowns_.fields; ++f) list.push_back(unknowns_.fields * knot + f);
  };
  const auto add_shared = [&](std::vector<int>& list) {
    for (int k = 0; k < unknowns_.shared; ++k) list.push_back(unknowns_.fields * dissection.knot_count() + k);
  };
  const bool is_root = index + 1 == std::ssize(fronts_);
  Front& front = fronts_[index];
  for (int knot = node.first_knot; knot < node.end_knot; ++knot) add_knot(front.unknowns, knot);
  if (is_root) add_shared(front.unknowns);
  const int pivots = static_cast<int>(front.unknowns.size());
  fill_panel(front.unknowns);
  front.pivot_panels = front.panels();
  for (const int knot : node.boundary) add_knot(front.unknowns, knot);
  if (!is_root) add_shared(front.unknowns);
  const std::vector<int> listed = front.unknowns;
  fill_panel(front.unknowns);

  const int first_rest = front.pivot_panels * kPanel;
  const auto row_of = [&](int unknown) {
    const int own = unknown - unknowns_.fields * node.first_knot;
    return own < pivots
               ? own
               : static_cast<int>(std::lower_bound(listed.begin() + first_rest, listed.end(), unknown) -
                                  listed.begin());
  };
  Triangle matrix(front.panels() * kPanel);
  for (int r = pivots; r < first_rest; ++r) matrix(r, r) = 1;
  std::vector<int> rows;
  for (const int child : node.children) {
    const Front& below = fronts_[child];
    rows.assign(below.unknowns.begin() + std::ptrdiff_t{below.pivot_panels} * kPanel, below.unknowns.end());
    std::erase(rows, -1);
    std::transform(rows.begin(), rows.end(), rows.begin(), row_of);
    add_part(remainders[child], below.pivot_panels * kPanel, rows, matrix);
    remainders[child] = {};
  }
  Triangle part(node.spans.empty() ? 0 : unknowns_.count(kSpanKnots));
  for (const Span span : node.spans) {
    rows.clear();
    for (const int knot : dissection.knots_of(span)) add_knot(rows, knot);
    add_shared(rows);
    std::transform(rows.begin(), rows.end(), rows.begin(), row_of);
    span_matrix(span, part);
    add_part(part, 0, rows, matrix);
  }

  front.zero_tiles = leading_zero_tiles(matrix, front.pivot_panels);
  simd::execute(
      simd::EliminateJob{matrix.data(), front.panels(), front.pivot_panels, front.zero_tiles.data()});
  const std::ptrdiff_t stride = std::ptrdiff_t{first_rest} * kPanel;
  front.factor.resize(stride * front.panels());
  for (int panel = 0; panel < front.panels(); ++panel) {
    const double* from = matrix.row(panel * kPanel);
    const std::ptrdiff_t zeros = front.zero_tiles[panel] * kTile;
    std::copy(from + zeros, from + std::min(panel + 1, front.pivot_panels) * kTile,
              front.factor.data() + panel * stride + zeros);
  }
  return matrix;
}

void SparseCholesky::substitute(const Front& front, Direction direction, Image& vectors) const {
  Image local({front.panels() * kPanel, vectors.cols()}, 0);
  for (int r = 0; r < local.rows(); ++r) {
    if (front.unknowns[r] >= 0) std::copy_n(vectors.row(front.unknowns[r]), local.cols(), local.row(r));
  }
  // Reading the factor takes most of the time, and it would add nothing.
  if (direction == Direction::Forward &&
      is_zero(local.data(), local.row(front.pivot_panels * kPanel) - local.data()))
    return;
  simd::execute(simd::SubstituteJob{direction, front.factor.data(), front.panels(), front.pivot_panels,
                                    front.zero_tiles.data(), local.data(), local.cols()});
  for (int r = 0; r < local.rows(); ++r) {
    if (front.unknowns[r] >= 0) std::copy_n(local.row(r), local.cols(), vectors.row(front.unknowns[r]));
  }
}

Image SparseCholesky::forward(Image vectors) const {
  for (const Front& front : fronts_) substitute(front, Direction::Forward, vectors);
  return vectors;
}

Image SparseCholesky::backward(Image vectors) const {
  for (auto front = fronts_.rbegin(); front != fronts_.rend(); ++front)
    substitute(*front, Direction::Backward, vectors);
  return vectors;
}

}  // namespace poynting
