#include "inversion/fit/system.hpp"

#include "base/angles.hpp"
#include "base/noise.hpp"

namespace poynting::fit {
namespace {

using simd::kPanel;

/// A piece of a row of an Image. Loops over one are short enough to stay in registers.
using Piece = std::array<double, kPanel>;

void add_scaled(Piece& sum, double factor, const double* values) {
  for (int c = 0; c < kPanel; ++c) sum[c] += factor * values[c];
}

Bitmap with_spans_of(const Equations& equations, const Splines& splines, Bitmap spans) {
  for (const Equation& equation : equations)
    spans(splines.up.spans[equation.row], splines.across.spans[equation.col]) = 1;
  return spans;
}

}  // namespace

System::System(const Design& design, Bitmap spans, Equations equations)
    : design_(design),
      dissection_(with_spans_of(equations, design.splines, std::move(spans))),
      equations_(std::move(equations)),
      ranges_(dissection_.spans().shape(), {}),
      divergence_(divergence_prior(design.scales[0])) {
  const auto place = [&](const Equation& equation) {
    const Span span = design_.splines.span_at(equation.row, equation.col);
    return span.row * ranges_.cols() + span.col;
  };
  std::stable_sort(equations_.begin(), equations_.end(),
                   [&](const Equation& a, const Equation& b) { return place(a) < place(b); });
  for (int k = 0; k < std::ssize(equations_); ++k) {
    Range& range = ranges_.data()[place(equations_[k])];
    range = {range.end == 0 ? k : range.first, k + 1};
  }
  for (const Dissection::Node& node : dissection_.nodes())
    spans_.insert(spans_.end(), node.spans.begin(), node.spans.end());
  const Array<int> islands = island_sizes(dissection_.spans());
  for (int f = 0; f < design_.unknowns.fields; ++f) priors_.emplace_back(design_.scales[f], islands);
}

Size System::size_of(int unknown) const {
  return unknown < term(0) ? kFieldSizes[unknown % design_.unknowns.fields] : size_of_term(unknown - term(0));
}

System::Row System::row_of(const Equation& equation) const {
  const SplineAxis& up = design_.splines.up;
  const SplineAxis& across = design_.splines.across;
  const int fields = design_.unknowns.fields;
  Row row;
  double* out = row.data();
  for (int k = 0; k < kSpanKnots; ++k, out += fields) {
    const double y = up.values[equation.row][k / 4];
    const double x = across.values[equation.col][k % 4];
    for (int f = 0; f < kFields; ++f) out[f] = y * x * equation.fields[f];
    const Vec3 slopes = y * across.slopes[equation.col][k % 4] * equation.across +
                        up.slopes[equation.row][k / 4] * x * equation.up;
    out[0] += slopes.x;
    out[1] += slopes.y;
    out[2] += slopes.z;
  }
  std::copy(equation.terms.begin(), equation.terms.end(), out);
  return row;
}

std::vector<int> System::unknowns_of(Span span) const {
  std::vector<int> list;
  list.reserve(kMostPerSpan);
  for (const int knot : dissection_.knots_of(span)) {
    for (int f = 0; f < design_.unknowns.fields; ++f) list.push_back(design_.unknowns.fields * knot + f);
  }
  for (int k = 0; k < design_.unknowns.shared; ++k) list.push_back(term(k));
  return list;
}

void System::span_matrix(Span span, const Sizes& sizes, Triangle& matrix) const {
  const auto [first, end] = ranges_(span.row, span.col);
  const int depth = end - first;
  const auto [fields, terms] = design_.unknowns;
  Buffer<double> columns(static_cast<std::size_t>(matrix.panels()) * kPanel * depth);
  for (int k = 0; k < depth; ++k) {
    const Row row = row_of(equations_[first + k]);
    const double weight = 1 / std::sqrt(equations_[first + k].variance(sizes));
    for (int panel = 0; panel < matrix.panels(); ++panel) {
      for (int r = 0; r < kPanel; ++r)
        columns[(panel * depth + k) * kPanel + r] = weight * row[panel * kPanel + r];
    }
  }
  simd::execute(simd::OuterProductJob{columns.data(), matrix.panels(), depth, matrix.data()});
  const double horizontal = std::max(sizes[Size::HorizontalFlow], sizes.turning);
  const double of_divergence = 1 / square(sizes[Size::HorizontalFlow]) - 1 / square(horizontal);
  for (int a = 0; of_divergence > 0 && a < 2 * kSpanKnots; ++a) {
    for (int b = 0; b <= a; ++b)
      matrix(a / 2 * fields + a % 2, b / 2 * fields + b % 2) += of_divergence * divergence_[a][b];
  }
  for (int f = 0; f < fields; ++f) {
    const Prior::Matrix& prior = priors_[f].of_span(span);
    const double weight =
        1 / square(kFieldSizes[f] == Size::HorizontalFlow ? horizontal : sizes[kFieldSizes[f]]);
    for (int a = 0; a < kSpanKnots; ++a) {
      for (int b = 0; b <= a; ++b) matrix(a * fields + f, b * fields + f) += weight * prior[a][b];
    }
  }
  for (int k = 0; k < terms; ++k)
    matrix(kSpanKnots * fields + k, kSpanKnots * fields + k) +=
        1 / (square(sizes[size_of_term(k)]) * static_cast<double>(spans_.size()));
}

SparseCholesky System::factor(const Sizes& sizes) const {
  return {dissection_, design_.unknowns,
          [&](Span span, Triangle& matrix) { span_matrix(span, sizes, matrix); }};
}

Image System::predict(const Image& unknowns) const {
  Image result({static_cast<int>(equations_.size()), unknowns.cols()});
  for (const Span span : spans_) {
    const std::vector<int> list = unknowns_of(span);
    for (auto [k, end] = ranges_(span.row, span.col); k < end; ++k) {
      const Row row = row_of(equations_[k]);
      for (int c = 0; c < result.cols(); c += kPanel) {
        Piece sum{};
        for (std::size_t n = 0; n < list.size(); ++n) add_scaled(sum, row[n], unknowns.row(list[n]) + c);
        std::copy(sum.begin(), sum.end(), result.row(k) + c);
      }
    }
  }
  return result;
}

Image System::project(const Image& observed, const Sizes& sizes) const {
  Image result({unknown_count(), observed.cols()}, 0);
  std::vector<Row> rows;
  for (const Span span : spans_) {
    const auto [first, end] = ranges_(span.row, span.col);
    rows.clear();
    for (int k = first; k < end; ++k) {
      const double weight = 1 / equations_[k].variance(sizes);
      for (double& factor : rows.emplace_back(row_of(equations_[k]))) factor *= weight;
    }
    const std::vector<int> list = unknowns_of(span);
    for (std::size_t n = 0; n < list.size(); ++n) {
      for (int c = 0; c < result.cols(); c += kPanel) {
        Piece sum{};
        for (int k = first; k < end; ++k) add_scaled(sum, rows[k - first][n], observed.row(k) + c);
        for (int lane = 0; lane < kPanel; ++lane) result(list[n], c + lane) += sum[lane];
      }
    }
  }
  return result;
}

std::vector<Sizes> System::penalties(const Image& unknowns, const Sizes& sizes) const {
  std::vector<Sizes> sums(unknowns.cols());
  const auto [fields, terms] = design_.unknowns;
  for (const Span span : spans_) {
    const auto knots = dissection_.knots_of(span);
    for (int f = 0; f < fields; ++f) {
      const Prior::Matrix& prior = priors_[f].of_span(span);
      const double weight = 1 / square(sizes[kFieldSizes[f]]);
      for (int c = 0; c < unknowns.cols(); c += kPanel) {
        Piece total{};
        for (int a = 0; a < kSpanKnots; ++a) {
          Piece sum{};
          for (int b = 0; b <= a; ++b)
            add_scaled(sum, (b < a ? 2 : 1) * prior[a][b], unknowns.row(fields * knots[b] + f) + c);
          for (int lane = 0; lane < kPanel; ++lane)
            total[lane] += sum[lane] * unknowns(fields * knots[a] + f, c + lane);
        }
        for (int lane = 0; lane < kPanel; ++lane) sums[c + lane][kFieldSizes[f]] += weight * total[lane];
      }
    }
  }
  for (int k = 0; k < terms; ++k) {
    for (int c = 0; c < unknowns.cols(); ++c)
      sums[c][size_of_term(k)] += square(unknowns(term(k), c) / sizes[size_of_term(k)]);
  }
  return sums;
}

Image System::draw(int columns, std::uint64_t key) const {
  Image draws = make_array({unknown_count(), columns}, [&](int r, int c) {
    return gaussian_noise(key, std::uint64_t{1} * r * columns + c);
  });
  const int fields = design_.unknowns.fields;
  for (int f = 0; f < fields; ++f) {
    const SparseCholesky factor(dissection_, {1, 0}, [&](Span span, Triangle& matrix) {
      for (int a = 0; a < kSpanKnots; ++a) {
        for (int b = 0; b <= a; ++b) matrix(a, b) = priors_[f].of_span(span)[a][b];
      }
    });
    const Image field = factor.backward(make_array(
        {dissection_.knot_count(), columns}, [&](int knot, int c) { return draws(fields * knot + f, c); }));
    for (int knot = 0; knot < field.rows(); ++knot)
      std::copy_n(field.row(knot), columns, draws.row(fields * knot + f));
  }
  return draws;
}

}  // namespace poynting::fit
