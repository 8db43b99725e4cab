#pragma once

#include "grid/field.hpp"

namespace poynting {

/// A horizontal vector whose components lie at their own locations.
template <class LonWhere, class LatWhere>
struct Horizontal {
  Field<LonWhere> lon;
  Field<LatWhere> lat;

  Horizontal& operator+=(const Horizontal& other) {
    lon += other.lon;
    lat += other.lat;
    return *this;
  }
  friend Horizontal operator+(Horizontal a, const Horizontal& b) { return std::move(a += b); }
  friend Horizontal operator-(Horizontal a, const Horizontal& b) {
    return {std::move(a.lon) - b.lon, std::move(a.lat) - b.lat};
  }
  friend Horizontal operator*(double factor, Horizontal a) {
    return {factor * std::move(a.lon), factor * std::move(a.lat)};
  }
  friend Horizontal operator-(Horizontal a) { return -1.0 * std::move(a); }
  friend Horizontal mean(const Horizontal& a, const Horizontal& b) {
    return {mean(a.lon, b.lon), mean(a.lat, b.lat)};
  }
};

/// Components along the cell edges, as E and A have them.
using EdgeVector = Horizontal<ThetaEdge, PhiEdge>;
/// Components across the cell edges, as B and V have them.
using FaceVector = Horizontal<PhiEdge, ThetaEdge>;
using CornerPair = Horizontal<Corner, Corner>;

/// A vector in the right-handed set (lon, lat, r).
template <class HorizontalPart, class RadialWhere>
struct Vector {
  HorizontalPart h;
  Field<RadialWhere> r;

  Vector& operator+=(const Vector& other) {
    h += other.h;
    r += other.r;
    return *this;
  }
  friend Vector operator-(Vector a, const Vector& b) { return {std::move(a.h) - b.h, std::move(a.r) - b.r}; }
  friend Vector operator*(double factor, Vector a) {
    return {factor * std::move(a.h), factor * std::move(a.r)};
  }
  friend Vector mean(const Vector& a, const Vector& b) { return {mean(a.h, b.h), mean(a.r, b.r)}; }
};

/// All components on the corners, as observed.
using CornerVector = Vector<CornerPair, Corner>;
/// B or dB/dt on the faces of a layer of voxels.
using MagneticField = Vector<FaceVector, Cell>;
/// cE on the rails of a layer of voxels.
using ElectricField = Vector<EdgeVector, Corner>;

/// One value of a vector.
struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  friend Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Vec3 operator*(double factor, Vec3 a) { return {factor * a.x, factor * a.y, factor * a.z}; }
  friend double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend Vec3 cross(Vec3 a, Vec3 b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  /// The plain root of the sum of squares, which underflows below about 1e-162. The Doppler term depends on
  /// where that happens (see pdfi/terms.cpp), so this must not become hypot.
  friend double length(Vec3 a) { return std::sqrt(dot(a, a)); }
  /// The zero vector where the length is 0.
  friend Vec3 unit(Vec3 a) {
    const double size = length(a);
    return size == 0 ? Vec3{} : Vec3{a.x / size, a.y / size, a.z / size};
  }
};

inline Vec3 at(const CornerVector& v, int j, int i) { return {v.h.lon(j, i), v.h.lat(j, i), v.r(j, i)}; }

inline void put(CornerVector& v, int j, int i, Vec3 value) {
  v.h.lon(j, i) = value.x;
  v.h.lat(j, i) = value.y;
  v.r(j, i) = value.z;
}

template <class Function>
CornerVector make_corner_vector(Shape cells, Function&& value_at) {
  CornerVector result{{Field<Corner>(cells), Field<Corner>(cells)}, Field<Corner>(cells)};
  for_each_row(cells.rows + 1, [&](int j) {
    for (int i = 0; i <= cells.cols; ++i) put(result, j, i, value_at(j, i));
  });
  return result;
}

}  // namespace poynting
