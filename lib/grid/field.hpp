#pragma once

#include <utility>

#include "grid/array.hpp"

namespace poynting {

/// A place on the staggered grid. With m x n cells, its array has m + ExtraRows by n + ExtraCols points,
/// centred on the patch.
template <int ExtraRows, int ExtraCols>
struct Location {
  static constexpr Shape kExtra{ExtraRows, ExtraCols};
  static constexpr Shape shape(Shape cells) { return {cells.rows + ExtraRows, cells.cols + ExtraCols}; }
};

using Cell = Location<0, 0>;           ///< CE: cell centres.
using GhostedCell = Location<2, 2>;    ///< CEG: cell centres, and one ring outside the patch.
using Corner = Location<1, 1>;         ///< COE: all corners.
using InnerCorner = Location<-1, -1>;  ///< CO: corners off the boundary.
using ThetaEdge = Location<1, 0>;      ///< TE: the middles of the edges of constant latitude.
using PhiEdge = Location<0, 1>;        ///< PE: the middles of the edges of constant longitude.

/// Values at one location. Fields at different locations do not mix in arithmetic or in calls.
template <class Where, class T = double>
class Field : public Array<T> {
 public:
  Field() = default;
  /// The values are unset.
  explicit Field(Shape cells) : Array<T>(Where::shape(cells)) {}
  Field(Shape cells, T value) : Array<T>(Where::shape(cells), value) {}
  /// Declares that these pixels lie at this location.
  explicit Field(Array<T> values) : Array<T>(std::move(values)) {}
  template <class Elsewhere>
  explicit Field(Field<Elsewhere, T>) = delete;

  Shape cells() const { return {this->rows() - Where::kExtra.rows, this->cols() - Where::kExtra.cols}; }
};

/// 1 inside, 0 outside.
template <class Where>
using Mask = Field<Where, std::uint8_t>;

template <class Where, class T = double, class Function>
Field<Where, T> make_field(Shape cells, Function&& value_at) {
  return Field<Where, T>(make_array<T>(Where::shape(cells), value_at));
}

template <class Where>
Field<Where>& operator+=(Field<Where>& a, const Field<Where>& b) {
  require_shape(b.shape(), a.shape());
  a.assign([&](int j, int i) { return a(j, i) + b(j, i); });
  return a;
}

template <class Where>
Field<Where>& operator-=(Field<Where>& a, const Field<Where>& b) {
  require_shape(b.shape(), a.shape());
  a.assign([&](int j, int i) { return a(j, i) - b(j, i); });
  return a;
}

template <class Where>
Field<Where> operator+(Field<Where> a, const Field<Where>& b) {
  return std::move(a += b);
}

template <class Where>
Field<Where> operator-(Field<Where> a, const Field<Where>& b) {
  return std::move(a -= b);
}

template <class Where>
Field<Where> operator*(double factor, Field<Where> a) {
  a.assign([&a, factor](int j, int i) { return factor * a(j, i); });
  return a;
}

template <class Where>
Field<Where> operator-(Field<Where> a) {
  return -1.0 * std::move(a);
}

template <class Where>
Field<Where> mean(const Field<Where>& a, const Field<Where>& b) {
  require_shape(b.shape(), a.shape());
  return make_field<Where>(a.cells(), [&](int j, int i) { return 0.5 * (a(j, i) + b(j, i)); });
}

template <class Where>
Field<Where> masked(Field<Where> a, const Mask<Where>& mask) {
  require_shape(mask.shape(), a.shape());
  for_each_row(a.rows(), [&](int j) {
    double* values = a.row(j);
    const std::uint8_t* inside = mask.row(j);
    for (int i = 0, count = a.cols(); i < count; ++i) values[i] = inside[i] != 0 ? values[i] : 0.0;
  });
  return a;
}

}  // namespace poynting
