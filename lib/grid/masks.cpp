#include "grid/masks.hpp"

namespace poynting {
namespace {

Array<std::int8_t> polarities_of(const Image& field) {
  return make_array<std::int8_t>(field.shape(), [&](int j, int i) { return polarity_of(field(j, i)); });
}

Bitmap in_both(Bitmap a, const Bitmap& b) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::bit_and<>());
  return a;
}

}  // namespace

Mask<Corner> strong_field(const CornerVector& before, const CornerVector& after, double bmin) {
  return make_field<Corner, std::uint8_t>(before.r.cells(), [&](int j, int i) {
    return length(at(before, j, i)) >= bmin && length(at(after, j, i)) >= bmin;
  });
}

Masks spread_mask(Mask<Corner> corner, MaskRule rule) {
  const Shape cells = corner.cells();
  Masks masks{std::move(corner), Mask<Cell>(cells), Mask<ThetaEdge>(cells), Mask<PhiEdge>(cells)};
  const auto join = [rule](const std::uint8_t* a, const std::uint8_t* b, int count, std::uint8_t* out) {
    if (rule == MaskRule::Any) std::transform(a, a + count, b, out, std::bit_or<>());
    if (rule == MaskRule::All) std::transform(a, a + count, b, out, std::bit_and<>());
  };
  for_each_row(cells.rows + 1, [&](int j) {
    const std::uint8_t* row = masks.corner.row(j);
    join(row, row + 1, cells.cols, masks.theta_edge.row(j));
    if (j == cells.rows) return;
    join(row, masks.corner.row(j + 1), cells.cols + 1, masks.phi_edge.row(j));
    join(masks.phi_edge.row(j), masks.phi_edge.row(j) + 1, cells.cols, masks.cell.row(j));
  });
  return masks;
}

MagneticField masked(MagneticField b, const Masks& masks) {
  return {{masked(std::move(b.h.lon), masks.phi_edge), masked(std::move(b.h.lat), masks.theta_edge)},
          masked(std::move(b.r), masks.cell)};
}

Mask<Corner> without(Mask<Corner> mask, const Mask<Corner>& removed) {
  if (!removed.empty()) mask.assign([&](int j, int i) { return removed(j, i) == 0 ? mask(j, i) : 0; });
  return mask;
}

Bitmap dilate(const Bitmap& set, int pixels) {
  Bitmap result(set.shape(), 0);
  const int cols = set.cols();
  for_each_row(set.rows(), [&](int j) {
    std::vector<std::uint8_t> column_has(cols + 2 * pixels, 0);
    std::uint8_t* has = column_has.data() + pixels;
    for (int k = std::max(j - pixels, 0); k <= std::min(j + pixels, set.rows() - 1); ++k) {
      std::transform(has, has + cols, set.row(k), has, std::bit_or<>());
    }
    std::uint8_t* out = result.row(j);
    for (int shift = -pixels; shift <= pixels; ++shift)
      std::transform(out, out + cols, has + shift, out, std::bit_or<>());
  });
  return result;
}

Bitmap erode(const Bitmap& set, int pixels) {
  const auto negated = [](const Bitmap& map) {
    return make_array<std::uint8_t>(map.shape(), [&](int j, int i) { return map(j, i) == 0; });
  };
  return negated(dilate(negated(set), pixels));
}

Window bounding_box(const Bitmap& set, int margin) {
  int south = set.rows();
  int north = -1;
  int east = set.cols();
  int west = -1;
  for (int j = 0; j < set.rows(); ++j) {
    for (int i = 0; i < set.cols(); ++i) {
      if (set(j, i) == 0) continue;
      south = std::min(south, j);
      north = j;
      east = std::min(east, i);
      west = std::max(west, i);
    }
  }
  if (north < 0) return {};
  south = std::max(south - margin, 0);
  east = std::max(east - margin, 0);
  return {south,
          east,
          {std::min(north + margin + 1, set.rows()) - south, std::min(west + margin + 1, set.cols()) - east}};
}

Bitmap inversion_lines(const Array<std::int8_t>& polarity) {
  const auto near_polarity = [&](std::int8_t sign) {
    Bitmap set(polarity.shape());
    std::transform(polarity.begin(), polarity.end(), set.begin(),
                   [sign](std::int8_t own) { return own == sign; });
    return dilate(set, 1);
  };
  return in_both(near_polarity(1), near_polarity(-1));
}

Bitmap inversion_lines(const Image& field) { return inversion_lines(polarities_of(field)); }

Bitmap near_radial_inversion_lines(const Array<std::int8_t>& radial, const Bitmap& strong) {
  return dilate(in_both(inversion_lines(radial), strong), 2);
}

Bitmap near_radial_inversion_lines(const Image& b_lon, const Image& b_lat, const Image& b_r) {
  return near_radial_inversion_lines(
      polarities_of(b_r), make_array<std::uint8_t>(b_r.shape(), [&](int j, int i) {
        return length(Vec3{b_lon(j, i), b_lat(j, i), b_r(j, i)}) >= kStrongAtInversionLine;
      }));
}

}  // namespace poynting
