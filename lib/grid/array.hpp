#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>

#include "base/buffer.hpp"
#include "base/thread_pool.hpp"

namespace poynting {

struct Shape {
  int rows = 0;
  int cols = 0;
  std::size_t size() const { return static_cast<std::size_t>(rows) * static_cast<std::size_t>(cols); }
  bool operator==(const Shape&) const = default;
};

/// A rectangle of pixels.
struct Window {
  int row = 0;
  int col = 0;
  Shape shape;
};

/// A two-dimensional array in FITS order: (j, i) is row j, counted northward, and column i, westward.
template <class T>
class Array {
 public:
  Array() = default;
  /// The values are unset.
  explicit Array(Shape shape) : shape_(shape), values_(shape.size()) {}
  Array(Shape shape, T value) : shape_(shape), values_(shape.size(), value) {}

  Shape shape() const { return shape_; }
  int rows() const { return shape_.rows; }
  int cols() const { return shape_.cols; }
  std::size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }

  T& operator()(int j, int i) { return row(j)[i]; }
  const T& operator()(int j, int i) const { return row(j)[i]; }
  T* row(int j) { return data() + static_cast<std::ptrdiff_t>(j) * cols(); }
  const T* row(int j) const { return data() + static_cast<std::ptrdiff_t>(j) * cols(); }
  T* data() { return values_.data(); }
  const T* data() const { return values_.data(); }
  T* begin() { return data(); }
  T* end() { return data() + size(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }

  /// Sets every element to value_at(j, i), on the threads of the current ThreadPool.
  template <class Function>
  void assign(Function&& value_at) {
    for_each_row(rows(), [&](int j) {
      T* out = row(j);
      const int count = cols();
      for (int i = 0; i < count; ++i) out[i] = static_cast<T>(value_at(j, i));
    });
  }

  bool operator==(const Array&) const = default;

 private:
  Shape shape_;
  Buffer<T> values_;
};

/// Pixels with no place on the staggered grid: a file's contents, a CCD cut-out, a tracking box.
using Image = Array<double>;
using Bitmap = Array<std::uint8_t>;

template <class T = double, class Function>
Array<T> make_array(Shape shape, Function&& value_at) {
  Array<T> result(shape);
  result.assign(value_at);
  return result;
}

template <class T>
Array<T> crop(const Array<T>& whole, Window window) {
  return make_array<T>(window.shape, [&](int j, int i) { return whole(j + window.row, i + window.col); });
}

/// The largest magnitude. A NaN anywhere gives NaN.
double peak(std::span<const double> values);

inline bool all_finite(std::span<const double> values) { return std::isfinite(peak(values)); }

inline double finite_or_zero(double value) { return std::isfinite(value) ? value : 0.0; }

inline void require_shape(Shape found, Shape wanted) {
  if (found != wanted) throw std::invalid_argument("an array does not have the shape of its grid");
}

}  // namespace poynting
