#include "potential/volume.hpp"

#include "base/angles.hpp"

namespace poynting {
namespace {

constexpr double kBytesForAllLayers = 300e6;
constexpr int kPlanesPerStep = 12;

double plane_bytes(Shape cells) { return 3.0 * sizeof(float) * (cells.rows + 3) * (cells.cols + 3); }

/// Runs that start at 0, and end with the last of `count` layers.
std::vector<LayerRange> kept_layers(Shape cells, int count) {
  if (plane_bytes(cells) * count <= kBytesForAllLayers) return {{0, count}};
  std::vector<LayerRange> runs;
  for (int first = 0, step = 1; first < count - 1; step *= 2) {
    runs.push_back(
        {first, std::min(step == 1 ? 2 * kPlanesPerStep : kPlanesPerStep, divide_up(count - 1 - first, step)),
         step});
    first += runs.back().count * step;
  }
  runs.push_back({count - 1, 1});
  return runs;
}

/// The value across the pole from column i, in a row with n columns to the circle.
double opposite(const double* row, int i, int n) {
  return 0.5 * (row[(i + n / 2) % n] + row[(i + (n + 1) / 2) % n]);
}

}  // namespace

double FieldVolume::memory_needed(Shape cells, int layers) {
  double planes = 3;
  for (const LayerRange run : kept_layers(cells, layers)) planes += run.count;
  return planes * plane_bytes(cells);
}

template <class Where>
void FieldVolume::add(Stack& stack, int half_layers, const Field<Where>& values, double factor) const {
  const int n = patch_.cols();
  const int last = values.rows() - 1;
  const auto is_pole = [&](int j) {
    return patch_.is_full_circle() && patch_.edge_dx(j <= 0 ? 0 : patch_.rows()) == 0;
  };
  stack.planes.push_back(make_array<float>({values.rows() + 2, values.cols() + 2}, [&](int j, int i) {
    const int col = periodic_ ? (i - 1 + n) % n : std::clamp(i - 1, 0, values.cols() - 1);
    const int row = std::clamp(j - 1, 0, last);
    if constexpr (std::is_same_v<Where, ThetaEdge>) {
      // The solver closes a pole like a wall, so Blat there comes from the rows around it.
      const double* around = values.row(row == 0 ? 1 : last - 1);
      if ((row == 0 || row == last) && is_pole(row))
        return factor * 0.5 * (around[col] - opposite(around, col, n));
    } else if (row != j - 1 && is_pole(row)) {
      return (std::is_same_v<Where, PhiEdge> ? -factor : factor) * opposite(values.row(row), col, n);
    }
    return factor * values(row, col);
  }));
  stack.heights.push_back(half_layers);
  stack.below.resize(half_layers, std::max(static_cast<int>(stack.planes.size()) - 2, 0));
}

FieldVolume::FieldVolume(const PotentialField& field)
    : patch_(field.patch()),
      layers_(field.options().layers),
      periodic_(field.options().sides == Sides::Periodic) {
  // What is stored of Br is its flux, which changes more slowly with height.
  for (const LayerRange run : kept_layers(patch_.cells(), layers_.count + 1)) {
    field.stream_br(run, [&](int q, const Field<Cell>& br) {
      add(stacks_[2], 2 * q, br, square(patch_.stretch(q * layers_.thickness())));
    });
  }
  const auto add_horizontal = [&](int half_layers, const FaceVector& b, double factor) {
    add(stacks_[0], half_layers, b.lon, factor);
    add(stacks_[1], half_layers, b.lat, factor);
  };
  const FaceVector surface = field.photosphere().h;
  add_horizontal(0, surface, 1);
  for (const LayerRange run : kept_layers(patch_.cells(), layers_.count))
    field.stream_bh(run, [&](int layer, const FaceVector& b) { add_horizontal(2 * layer + 1, b, 1); });
  add_horizontal(2 * layers_.count, surface, 0);  // The field is radial on the source surface.
}

/// The column and the row count from the first ghost.
double FieldVolume::Stack::at(double col, double row, double half_layers) const {
  const int k = below[std::min(static_cast<std::size_t>(half_layers), below.size() - 1)];
  const int i = static_cast<int>(col);
  const int j = static_cast<int>(row);
  const auto mix = [](double a, double b, double share) { return a + share * (b - a); };
  const auto on = [&](const Array<float>& plane) {
    return mix(mix(plane(j, i), plane(j, i + 1), col - i), mix(plane(j + 1, i), plane(j + 1, i + 1), col - i),
               row - j);
  };
  return mix(on(planes[k]), on(planes[k + 1]), (half_layers - heights[k]) / (heights[k + 1] - heights[k]));
}

Vec3 FieldVolume::at(GridPoint point) const {
  const double n = patch_.cols();
  const double col = std::clamp(periodic_ ? point.col - n * std::floor(point.col / n) : point.col, 0.0, n);
  const double row = std::clamp<double>(point.row, 0, patch_.rows());
  const double height = std::clamp(point.height, 0.0, layers_.top);
  const double up = 2 * height / layers_.thickness();
  return {stacks_[0].at(col + 1, row + 0.5, up), stacks_[1].at(col + 0.5, row + 1, up),
          stacks_[2].at(col + 0.5, row + 0.5, up) / square(patch_.stretch(height))};
}

}  // namespace poynting
