#pragma once

#include <functional>

#include "grid/interpolate.hpp"

namespace poynting {

/// A few maps on the cells, of which every layer of a potential field is a weighted sum.
/// Weights come as an image with one row for each layer and one column for each term.
class Expansion {
 public:
  using LayerSink = std::function<void(int, const Field<Cell>&)>;

  Expansion(Shape cells, int terms);

  int terms() const { return terms_; }
  void set_term(int term, const Image& map);

  /// Hands each layer to the sink, in order. Only a few dozen are in memory at a time.
  void stream(const Image& weights, const LayerSink& sink) const;
  std::vector<Field<Cell>> evaluate(const Image& weights) const;

  /// The area integrals of the products of every two terms, and of their cell-centred gradients.
  struct Overlaps {
    Image values;
    Image gradients;
  };
  Overlaps overlaps(const Patch& patch, Sides sides) const;

  /// How many layers stream() holds at a time.
  static int batch_layers(Shape cells);

 private:
  void combine(const double* weights, std::vector<Field<Cell>>& layers) const;
  void read_row(int term, int j, double* row) const;

  Shape cells_;
  int terms_;
  int strips_;
  Buffer<double> values_;  ///< [strip][term][simd::kStrip], over the cells in FITS order.
};

}  // namespace poynting
