#include "flct/flct.hpp"

#include "base/error.hpp"
#include "base/limits.hpp"
#include "flct/cubic.hpp"
#include "flct/tracker.hpp"
#include "grid/masks.hpp"

namespace poynting {
namespace {

using Along = CubicResampler::Along;

struct ImagePair {
  const Image& first;
  const Image& second;
};

/// `copies` holds any image that needed zeros in place of values that are not finite.
ImagePair finite_pair(const Image& first, const Image& second, std::array<Image, 2>& copies) {
  require_shape(second.shape(), first.shape());
  const auto finite = [](const Image& image, Image& copy) -> const Image& {
    if (all_finite(image)) return image;
    return copy = make_array(image.shape(), [&](int j, int i) { return finite_or_zero(image(j, i)); });
  };
  return {finite(first, copies[0]), finite(second, copies[1])};
}

Bitmap above_threshold(const ImagePair& images, const FlctOptions& options) {
  const bool relative = options.threshold_kind == ThresholdKind::FractionOfPeak;
  const double threshold =
      options.threshold * (relative ? std::max(peak(images.first), peak(images.second)) : 1.0);
  Bitmap strong(images.first.shape());
  for_each_row(strong.rows(), [&](int j) {
    std::transform(images.first.row(j), images.first.row(j + 1), images.second.row(j), strong.row(j),
                   [threshold](double a, double b) { return std::abs(a + b) / 2 >= threshold; });
  });
  return strong;
}

/// Tracks pixel (skip j, skip i) for each (j, i) that is wanted.
Shifts track_nodes(const ImagePair& images, const Bitmap& wanted, const FlctOptions& options) {
  const int skip = options.skip;
  std::vector<simd::Pixel> pixels;
  for (int j = 0; j < wanted.rows(); ++j) {
    for_each_run(wanted, j, [&](int first, int end) {
      for (int i = first; i < end; ++i) pixels.push_back({j * skip, i * skip});
    });
  }
  const std::vector<Shift> found = track_pixels(images.first, images.second, pixels, options);
  Shifts shifts{Image(wanted.shape(), 0), Image(wanted.shape(), 0)};
  const Shift* next = found.data();
  for (int j = 0; j < wanted.rows(); ++j) {
    for_each_run(wanted, j, [&](int first, int end) {
      for (int i = first; i < end; ++i, ++next) {
        shifts.x(j, i) = next->x;
        shifts.y(j, i) = next->y;
      }
    });
  }
  return shifts;
}

CubicResampler from_nodes(Along along, int length, int skip) {
  std::vector<double> positions(length);
  for (int k = 0; k < length; ++k) positions[k] = static_cast<double>(k) / skip;
  return {along, divide_up(length, skip), positions};
}

/// Pixels that are not wanted get 0.
Shifts track_wanted(const ImagePair& images, const Bitmap& wanted, const FlctOptions& options) {
  if (options.sigma == 0) {
    const Shift shift = track_whole(images.first, images.second, options);
    return {make_masked_array(wanted, [&](int /*j*/, int /*i*/) { return shift.x; }),
            make_masked_array(wanted, [&](int /*j*/, int /*i*/) { return shift.y; })};
  }
  if (options.skip == 1) return track_nodes(images, wanted, options);
  const CubicResampler rows = from_nodes(Along::Rows, wanted.rows(), options.skip);
  const CubicResampler cols = from_nodes(Along::Columns, wanted.cols(), options.skip);
  const Shifts nodes = track_nodes(images, cols.sources_of(rows.sources_of(wanted)), options);
  return {rows.apply(cols.apply(nodes.x), wanted), rows.apply(cols.apply(nodes.y), wanted)};
}

/// In Mercator pixels, on the rows of the patch.
Shifts track_in_mercator(const Patch& patch, const ImagePair& images, const Bitmap& wanted,
                         const FlctOptions& options) {
  const auto mercator = [&](int j) { return std::atanh(std::sin(patch.latitude(j))); };
  const int rows = wanted.rows();
  const double lat_range = patch.latitude(rows - 1) - patch.latitude(0);
  const double v_range = mercator(rows - 1) - mercator(0);
  const double stretched = std::floor(rows * v_range / lat_range);
  if (patch.touches_pole() || !(stretched <= 4.0 * limits::kAxisLength)) {
    throw DataError("cannot track a patch that reaches a pole; cut it to lower latitudes");
  }
  const int mercator_rows = std::max(rows, static_cast<int>(stretched));
  const double dv = v_range / (mercator_rows - 1);
  std::vector<double> there(mercator_rows);
  for (int k = 0; k < mercator_rows; ++k) {
    there[k] = (std::atan(std::sinh(mercator(0) + k * dv)) - patch.latitude(0)) / lat_range * (rows - 1);
  }
  std::vector<double> back(rows);
  for (int j = 0; j < rows; ++j) back[j] = (mercator(j) - mercator(0)) / dv;
  const CubicResampler forward(Along::Rows, rows, there);
  const CubicResampler backward(Along::Rows, mercator_rows, back);
  const Shifts shifts = track_wanted({forward.apply(images.first), forward.apply(images.second)},
                                     backward.sources_of(wanted), options);
  return {backward.apply(shifts.x, wanted), backward.apply(shifts.y, wanted)};
}

}  // namespace

bool has_pixels_to_track(const Image& first, const Image& second, const FlctOptions& options) {
  std::array<Image, 2> copies;
  return !is_empty(above_threshold(finite_pair(first, second, copies), options));
}

Shifts track(const Image& first, const Image& second, const FlctOptions& options) {
  std::array<Image, 2> copies;
  const ImagePair images = finite_pair(first, second, copies);
  return track_wanted(images, above_threshold(images, options), options);
}

CornerPair track_velocity(const Patch& patch, const Field<Corner>& first, const Field<Corner>& second,
                          double seconds, const FlctOptions& options) {
  require_shape(first.cells(), patch.cells());
  std::array<Image, 2> copies;
  const ImagePair images = finite_pair(first, second, copies);
  const Bitmap strong = above_threshold(images, options);
  Shifts shifts = patch.geometry() == Geometry::Spherical ? track_in_mercator(patch, images, strong, options)
                                                          : track_wanted(images, strong, options);
  const auto to_velocity = [&](Image shift, double aspect) {
    for_each_row(shift.rows(), [&, scale = aspect / seconds](int j) {
      for_each_run(strong, j, [&, dx = patch.edge_dx(j)](int begin, int end) {
        for (int i = begin; i < end; ++i) shift(j, i) = shift(j, i) * dx * scale;
      });
    });
    return Field<Corner>(std::move(shift));
  };
  return {to_velocity(std::move(shifts.x), 1),
          to_velocity(std::move(shifts.y), patch.dy() / patch.equator_dx())};
}

}  // namespace poynting
