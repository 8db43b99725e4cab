// Times our transforms and our sparse Cholesky factorisation beside the libraries that could stand in their
// place.
#include <fftw3.h>

#include <Eigen/CholmodSupport>
#include <Eigen/SparseCholesky>
#include <cstdio>

#include "base/platform.hpp"
#include "bench/timing.hpp"
#include "solve/cholesky.hpp"
#include "solve/row_transform.hpp"

namespace poynting {
namespace {

void print(const std::string& name, double ours, double theirs) {
  std::printf("| %s | %.3g | %.3g | %.1f |\n", name.c_str(), 1e3 * ours, 1e3 * theirs, theirs / ours);
}

/// As many rows as one Poisson solve transforms, against FFTW's most patient plan.
void compare_transforms(const char* name, Ends ends, fftw_r2r_kind kind, int length) {
  constexpr int kRows = 5 * simd::kBlockRows;
  Image input({kRows, length});
  Image output(input.shape());
  fftw_set_timelimit(5);
  fftw_plan plan = fftw_plan_many_r2r(1, &length, kRows, input.data(), nullptr, 1, length, output.data(),
                                      nullptr, 1, length, &kind, FFTW_PATIENT);
  input.assign([](int j, int i) { return std::sin(j + 0.1 * i); });
  const RowTransform transform(ends, length);
  const double ours = median_seconds(0.2, [&] {
    for (int j = 0; j < kRows; j += simd::kBlockRows)
      transform.forward(simd::kBlockRows, {input.row(j), length}, {output.row(j), length});
  });
  print(std::string(name) + ", 80 rows of " + std::to_string(length) + " (FFTW)", ours,
        median_seconds(0.2, [&] { fftw_execute(plan); }));
  fftw_destroy_plan(plan);
}

/// A quarter of the knots that the fit has on a patch of the paper's size.
void compare_factorisations() {
  const Dissection dissection(Bitmap({28, 28}, 1));
  const Unknowns unknowns{6, 0};
  const int size = unknowns.count(kSpanKnots);
  const auto element = [](int r, int c) { return r == c ? 100.0 : std::sin(r * c); };
  Triangle part(size);
  std::vector<Eigen::Triplet<double>> entries;
  for (int k = 0; k < size * size; ++k) {
    const int r = k / size;
    const int c = k % size;
    if (c <= r) part(r, c) = element(r, c);
    for (int span = 0; span < 28 * 28; ++span) {
      const auto knots = dissection.knots_of({span / 28, span % 28});
      entries.emplace_back(6 * knots[r / 6] + r % 6, 6 * knots[c / 6] + c % 6, element(r, c));
    }
  }
  const int count = unknowns.count(dissection.knot_count());
  Eigen::SparseMatrix<double> matrix(count, count);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const double ours = median_seconds(0.5, [&] {
    const SparseCholesky factor(dissection, unknowns, [&](Span /*span*/, Triangle& out) { out = part; });
  });
  print("Sparse Cholesky, " + std::to_string(count) + " unknowns (Eigen)", ours,
        median_seconds(0.5, [&] { const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factor(matrix); }));
  // The analysis of the pattern is not timed, since our Dissection is not.
  Eigen::CholmodSupernodalLLT<Eigen::SparseMatrix<double>> cholmod;
  cholmod.analyzePattern(matrix);
  print("The same (CHOLMOD, supernodal, with the system's BLAS)", ours,
        median_seconds(0.5, [&] { cholmod.factorize(matrix); }));
}

}  // namespace
}  // namespace poynting

int main() {
  using namespace poynting;
  reuse_freed_memory();
  std::printf("| Work (library) | Ours, ms | Library, ms | Ratio |\n|---|---|---|---|\n");
  for (const int cells : {648, 696}) {
    compare_transforms("DCT-II", Ends::Wall, FFTW_REDFT10, cells);
    compare_transforms("DCT-I", Ends::Mirror, FFTW_REDFT00, cells - 1);
    compare_transforms("DST-I", Ends::Zero, FFTW_RODFT00, cells - 1);
  }
  compare_factorisations();
}
