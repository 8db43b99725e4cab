#include "solve/dissection.hpp"

#include <set>

#include "grid/masks.hpp"

namespace poynting {
namespace {

/// Smaller rectangles would have hardly any knots of their own.
constexpr int kLongestLeaf = 9;

/// Across the longer side, in its middle third, where the cut meets the fewest spans.
std::array<Window, 2> halves(const Bitmap& spans, Window window) {
  const bool tall = window.shape.rows > window.shape.cols;
  const int length = tall ? window.shape.rows : window.shape.cols;
  std::vector<int> counts(length);
  for (int j = 0; j < window.shape.rows; ++j) {
    for (int i = 0; i < window.shape.cols; ++i) counts[tall ? j : i] += spans(window.row + j, window.col + i);
  }
  const auto cost = [&](int cut) {
    return std::pair(std::min(counts[cut - 1], counts[cut]), std::abs(2 * cut - length));
  };
  int best = length / 2;
  for (int cut = length / 3; cut <= length - length / 3; ++cut) best = cost(cut) < cost(best) ? cut : best;
  Window first = window;
  Window second = window;
  (tall ? first.shape.rows : first.shape.cols) = best;
  (tall ? second.shape.rows : second.shape.cols) -= best;
  (tall ? second.row : second.col) += best;
  return {first, second};
}

}  // namespace

Dissection::Dissection(Bitmap spans)
    : spans_(std::move(spans)), numbers_({spans_.rows() + 3, spans_.cols() + 3}, -1) {
  add_node({0, 0, spans_.shape()});
  for (Node& node : nodes_) {
    for (int& knot : node.boundary) knot = numbers_.data()[knot];
    std::sort(node.boundary.begin(), node.boundary.end());
  }
}

std::array<int, kSpanKnots> Dissection::knots_of(Span span) const {
  std::array<int, kSpanKnots> knots{};
  for (int k = 0; k < kSpanKnots; ++k) knots[k] = numbers_(span.row + k / 4, span.col + k % 4);
  return knots;
}

bool Dissection::is_inside(int row, int col, Window window) const {
  for (int j = std::max(row - 3, 0); j <= std::min(row, spans_.rows() - 1); ++j) {
    for (int i = std::max(col - 3, 0); i <= std::min(col, spans_.cols() - 1); ++i) {
      const bool outside = j < window.row || j >= window.row + window.shape.rows || i < window.col ||
                           i >= window.col + window.shape.cols;
      if (outside && spans_(j, i) != 0) return false;
    }
  }
  return true;
}

/// Until all knots have numbers, a boundary holds their places in numbers_.
int Dissection::add_node(Window window) {
  const Window box = bounding_box(crop(spans_, window), 0);
  window = {window.row + box.row, window.col + box.col, box.shape};
  Node node{{}, {}, static_cast<int>(nodes_.size()), 0, 0, {}};
  std::set<int> touched;
  if (std::max(window.shape.rows, window.shape.cols) > kLongestLeaf) {
    for (const Window half : halves(spans_, window)) {
      node.children.push_back(add_node(half));
      touched.insert(nodes_.back().boundary.begin(), nodes_.back().boundary.end());
    }
  }
  for (int j = window.row; node.children.empty() && j < window.row + window.shape.rows; ++j) {
    for (int i = window.col; i < window.col + window.shape.cols; ++i) {
      if (spans_(j, i) == 0) continue;
      node.spans.push_back({j, i});
      for (int k = 0; k < kSpanKnots; ++k) touched.insert((j + k / 4) * numbers_.cols() + i + k % 4);
    }
  }
  node.first_knot = knot_count_;
  for (const int place : touched) {
    if (is_inside(place / numbers_.cols(), place % numbers_.cols(), window)) {
      numbers_.data()[place] = knot_count_++;
    } else {
      node.boundary.push_back(place);
    }
  }
  node.end_knot = knot_count_;
  nodes_.push_back(std::move(node));
  return static_cast<int>(nodes_.size()) - 1;
}

}  // namespace poynting
