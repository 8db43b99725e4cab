#include "solve/open_reference.hpp"

#include "base/angles.hpp"
#include "base/cache.hpp"
#include "grid/interpolate.hpp"
#include "solve/convolution.hpp"

namespace poynting {
namespace {

enum class Green { Plane, HalfSpace, InverseSquare };

struct KernelKey {
  Green green;
  Shape period;
  double dx;
  double dy;
  bool operator==(const KernelKey&) const = default;
};

double central_dx(const Patch& patch) {
  return 0.5 * (patch.cell_dx(patch.rows() / 2) + patch.cell_dx((patch.rows() - 1) / 2));
}

/// -ln(r) / 2 pi, which solves laplacian(P) = -delta on a plane.
OpenConvolution plane_kernel(const KernelKey& key) {
  // A cell's distance from itself is that which the five-point Laplacian implies (Peaceman 1983).
  const double self = 0.14 * std::hypot(key.dx, key.dy);
  return {key.period, [&](int j, int i) {
            return -std::log(std::max(square(i * key.dx) + square(j * key.dy), square(self))) / (4 * kPi);
          }};
}

/// 1 / (2 pi r), whose Fourier transform is 1 / |k|. Sampling it would be wrong near r = 0, and transforming
/// it would be wrong near k = 0. So it is split as by Ewald: erf(r / s) / (2 pi r) is smooth and is sampled.
/// Its transform is erfc(k s / 2) / k, and the rest of 1 / |k| has a short range. There, |k| is that of the
/// grid's differences, so that the horizontal field of each wave is exactly as strong as its Br.
OpenConvolution half_space_kernel(const KernelKey& key) {
  const double width = 3 * std::max(key.dx, key.dy);
  const double root_pi = std::sqrt(kPi);
  return {key.period,
          [&](int j, int i) {
            const double r = std::sqrt(square(i * key.dx) + square(j * key.dy));
            const double smooth = r == 0          ? 2 / (root_pi * width)
                                  : r > 6 * width ? 1 / r
                                                  : std::erf(r / width) / r;
            return key.dx * key.dy * smooth / (2 * kPi);
          },
          [&](double ky, double kx) {
            const double k = std::sqrt(square(kx / key.dx) + square(ky / key.dy));
            const double on_grid =
                2 * std::sqrt(square(std::sin(kx / 2) / key.dx) + square(std::sin(ky / 2) / key.dy));
            return k == 0 ? width / root_pi : 1 / on_grid - std::erfc(k * width / 2) / k;
          }};
}

OpenConvolution kernel_for(const KernelKey& key) {
  if (key.green == Green::Plane) return plane_kernel(key);
  if (key.green == Green::HalfSpace) return half_space_kernel(key);
  return {key.period,
          [&](int j, int i) { return i == 0 && j == 0 ? 0 : 1 / (square(i * key.dx) + square(j * key.dy)); }};
}

/// The smallest window that holds all values but 0.
Window support_of(const Image& image) {
  int south = image.rows();
  int north = 0;
  int east = image.cols();
  int west = 0;
  for (int j = 0; j < image.rows(); ++j) {
    const double* row = image.row(j);
    int first = 0;
    int end = image.cols();
    while (first < end && row[first] == 0) ++first;
    while (first < end && row[end - 1] == 0) --end;
    if (first == end) continue;
    south = std::min(south, j);
    north = j + 1;
    east = std::min(east, first);
    west = std::max(west, end);
  }
  return north == 0 ? Window{} : Window{south, east, {north - south, west - east}};
}

Image convolve(Green green, const Patch& patch, const Image& source, Window to) {
  static Cache<KernelKey, OpenConvolution> kernels(6);
  const Window from = support_of(source);
  if (from.shape.size() == 0) return {to.shape, 0};
  const KernelKey key{green, OpenConvolution::period_for(from, to), central_dx(patch), patch.dy()};
  return kernels.get(key, [&] { return kernel_for(key); })->apply(source, from, to);
}

Window with_ghost_cells(const Patch& patch) { return {-1, -1, GhostedCell::shape(patch.cells())}; }

}  // namespace

Field<GhostedCell> open_poloidal(const Patch& patch, const Field<Cell>& br) {
  const Image flux = make_array(br.shape(), [&](int j, int i) { return br(j, i) * patch.cell_area(j); });
  return Field<GhostedCell>(convolve(Green::Plane, patch, flux, with_ghost_cells(patch)));
}

FaceVector open_potential_field(const Patch& patch, const Field<Cell>& br) {
  // B_h = -grad(phi), with phi = Br / |k|.
  const Image phi = convolve(Green::HalfSpace, patch, br, with_ghost_cells(patch));
  const double per_dx = 1 / central_dx(patch);
  const double per_dy = 1 / patch.dy();
  return {make_field<PhiEdge>(patch.cells(),
                              [&](int j, int i) { return (phi(j + 1, i) - phi(j + 1, i + 1)) * per_dx; }),
          make_field<ThetaEdge>(patch.cells(),
                                [&](int j, int i) { return (phi(j, i + 1) - phi(j + 1, i + 1)) * per_dy; })};
}

Horizontal<Cell, Cell> open_winding_field(const Patch& patch, const Field<Cell>& w) {
  // The kernel is odd. With the even G = 1 / r^2, the integral is x (G * w) - G * (x w).
  const Window window = support_of(w);
  const auto x = [dx = central_dx(patch), middle = window.shape.cols / 2](int i) {
    return (i - middle) * dx;
  };
  const auto y = [dy = patch.dy(), middle = window.shape.rows / 2](int j) { return (j - middle) * dy; };
  const auto convolved = [&](auto factor) {
    const Image source = make_array(window.shape, [&](int j, int i) {
      return factor(j, i) * w(window.row + j, window.col + i) * patch.cell_area(window.row + j);
    });
    return convolve(Green::InverseSquare, patch, source, {0, 0, window.shape});
  };
  const Image plain = convolved([](int /*j*/, int /*i*/) { return 1.0; });
  const Image of_x = convolved([&](int /*j*/, int i) { return x(i); });
  const Image of_y = convolved([&](int j, int /*i*/) { return y(j); });
  Horizontal<Cell, Cell> field{Field<Cell>(patch.cells(), 0), Field<Cell>(patch.cells(), 0)};
  for (int j = 0; j < window.shape.rows; ++j) {
    for (int i = 0; i < window.shape.cols; ++i) {
      field.lon(window.row + j, window.col + i) = x(i) * plain(j, i) - of_x(j, i);
      field.lat(window.row + j, window.col + i) = y(j) * plain(j, i) - of_y(j, i);
    }
  }
  return field;
}

Field<Cell> open_scalar_potential(const Patch& patch, const EdgeVector& e) {
  // The outflow of E from each cell, ghost cells included. Its central differences are those of the helicity
  // flux, so that G_theta has exactly the same total.
  Field<GhostedCell> outflow(patch.cells(), 0);
  for (int j = 0; j < patch.rows(); ++j) {
    for (int i = 0; i < patch.cols(); ++i) {
      const double west = 0.5 * at_cell(e.lon, j, i) * patch.dy();
      const double north = 0.5 * at_cell(e.lat, j, i) * patch.cell_dx(j);
      outflow(j + 1, i) += west;
      outflow(j + 1, i + 2) -= west;
      outflow(j, i + 1) += north;
      outflow(j + 2, i + 1) -= north;
    }
  }
  return Field<Cell>(convolve(Green::Plane, patch, outflow, {1, 1, patch.cells()}));
}

}  // namespace poynting
