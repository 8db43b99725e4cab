#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "fits/units.hpp"
#include "grid/field.hpp"

namespace poynting {

/// The kinds of record. An observed one lies on an instrument's own pixels, and `prep` makes an input record
/// of it.
enum class Family { Input, Observed, Output, Potential, Nudge, Map, Truth, Trace };

/// Whether the family holds the vector field at one time, as an inversion needs it.
constexpr bool is_snapshot(Family family) { return family == Family::Input || family == Family::Observed; }

/// The name of the family's series, such as cgem.pdfi_output.
std::string_view series_name(Family family);

struct Unit {
  std::string_view name;  ///< BUNIT
  double stored = 1;      ///< The stored value for 1 in the unit that the science uses.
  /// With a dimension, a file in another unit of that dimension is converted.
  std::optional<Dimension> dimension = {};
};

/// One file of a record.
struct SegmentInfo {
  Family family;
  std::string_view name;
  Unit unit;
  std::string_view meaning;
  /// A larger magnitude is physically impossible. It is in the unit that the science uses, or 0 if there is
  /// no limit.
  double largest = 0;
  Shape extra = {};  ///< Rows and columns beyond the number of cells.
};

using SegmentList = std::vector<const SegmentInfo*>;

inline SegmentList operator+(SegmentList a, const SegmentList& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

inline bool lists(const SegmentList& segments, const SegmentInfo& segment) {
  return std::find(segments.begin(), segments.end(), &segment) != segments.end();
}

/// A segment that only a field at the same location can be read from or written to.
template <class Where>
struct Segment : SegmentInfo {
  constexpr Segment(Family family, std::string_view name, Unit unit, std::string_view meaning,
                    double largest = 0)
      : SegmentInfo{family, name, unit, meaning, largest, Where::kExtra} {}
  SegmentList list() const { return {this}; }
};

template <class LonWhere, class LatWhere>
struct HorizontalSegments {
  constexpr HorizontalSegments(Family family, std::array<std::string_view, 2> names, Unit unit,
                               std::string_view meaning, double largest = 0)
      : lon(family, names[0], unit, meaning, largest), lat(family, names[1], unit, meaning, largest) {}
  SegmentList list() const { return {&lon, &lat}; }

  Segment<LonWhere> lon;
  Segment<LatWhere> lat;
};

template <class LonWhere, class LatWhere, class RadialWhere>
struct VectorSegments {
  constexpr VectorSegments(Family family, std::array<std::string_view, 3> names, Unit unit,
                           std::string_view meaning, double largest = 0)
      : h(family, {names[0], names[1]}, unit, meaning, largest),
        r(family, names[2], unit, meaning, largest) {}
  SegmentList list() const { return r.list() + h.list(); }

  HorizontalSegments<LonWhere, LatWhere> h;
  Segment<RadialWhere> r;
};

using EdgeSegments = HorizontalSegments<ThetaEdge, PhiEdge>;
using CornerSegments = VectorSegments<Corner, Corner, Corner>;
using ElectricSegments = VectorSegments<ThetaEdge, PhiEdge, Corner>;
using MagneticSegments = VectorSegments<PhiEdge, ThetaEdge, Cell>;

}  // namespace poynting
