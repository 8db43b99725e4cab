#include "potential/expansion.hpp"

#include "simd/jobs.hpp"

namespace poynting {
namespace {

constexpr std::ptrdiff_t kStrip = simd::kStrip;
constexpr int kStripsPerJob = 64;

}  // namespace

Expansion::Expansion(Shape cells, int terms)
    : cells_(cells),
      terms_(terms),
      strips_(divide_up(static_cast<int>(cells.size()), simd::kStrip)),
      values_(kStrip * strips_ * terms) {
  std::fill(values_.end() - kStrip * terms, values_.end(), 0.0);
}

int Expansion::batch_layers(Shape cells) { return cells.size() > 2000000 ? 12 : 48; }

void Expansion::set_term(int term, const Image& map) {
  require_shape(map.shape(), cells_);
  parallel_for(divide_up(strips_, kStripsPerJob), [&](int job) {
    for (int strip = job * kStripsPerJob; strip < std::min(strips_, (job + 1) * kStripsPerJob); ++strip) {
      const double* from = map.data() + strip * kStrip;
      std::copy(from, from + std::min(kStrip, map.end() - from),
                &values_[(std::ptrdiff_t{strip} * terms_ + term) * kStrip]);
    }
  });
}

void Expansion::read_row(int term, int j, double* row) const {
  const std::ptrdiff_t end = (j + std::ptrdiff_t{1}) * cells_.cols;
  for (std::ptrdiff_t at = end - cells_.cols; at < end;) {
    const std::ptrdiff_t count = std::min(kStrip - at % kStrip, end - at);
    row = std::copy_n(&values_[(at / kStrip * terms_ + term) * kStrip + at % kStrip], count, row);
    at += count;
  }
}

void Expansion::combine(const double* weights, std::vector<Field<Cell>>& layers) const {
  const int count = static_cast<int>(layers.size());
  const auto run = [&](int first, int strips, const std::vector<double*>& outputs, std::ptrdiff_t offset) {
    simd::execute(simd::CombineJob{&values_[kStrip * first * terms_], terms_, weights, count, strips,
                                   outputs.data(), offset});
  };
  std::vector<double*> outputs(count);
  for (int k = 0; k < count; ++k) outputs[k] = layers[k].data();
  const int last = strips_ - 1;
  parallel_for(divide_up(last, kStripsPerJob), [&](int job) {
    const int first = job * kStripsPerJob;
    run(first, std::min(kStripsPerJob, last - first), outputs, first * kStrip);
  });
  // The last strip may run past the end of a layer.
  Image tail({count, simd::kStrip});
  for (int k = 0; k < count; ++k) outputs[k] = tail.row(k);
  run(last, 1, outputs, 0);
  for (int k = 0; k < count; ++k)
    std::copy_n(tail.row(k), cells_.size() - last * kStrip, layers[k].data() + last * kStrip);
}

void Expansion::stream(const Image& weights, const LayerSink& sink) const {
  std::vector<Field<Cell>> layers;
  while (static_cast<int>(layers.size()) < std::min(batch_layers(cells_), weights.rows()))
    layers.emplace_back(cells_);
  for (int first = 0; first < weights.rows();) {
    layers.resize(std::min<std::size_t>(layers.size(), weights.rows() - first));
    combine(weights.row(first), layers);
    for (const Field<Cell>& layer : layers) sink(first++, layer);
  }
}

std::vector<Field<Cell>> Expansion::evaluate(const Image& weights) const {
  std::vector<Field<Cell>> layers;
  stream(weights, [&](int /*index*/, const Field<Cell>& layer) { layers.push_back(layer); });
  return layers;
}

Expansion::Overlaps Expansion::overlaps(const Patch& patch, Sides sides) const {
  constexpr int kRowsPerJob = 16;
  const int rows = cells_.rows;
  const int cols = cells_.cols;
  const Shape square{round_up(terms_, 4), round_up(terms_, 4)};
  const Shape line{square.rows, round_up(cols, simd::kMostLanes)};
  // Each job has its own sums, which are added in order, so the thread count does not matter.
  std::vector<Overlaps> parts(divide_up(rows, kRowsPerJob), {Image(square, 0), Image(square, 0)});
  parallel_for(static_cast<int>(parts.size()), [&](int job) {
    const auto read = [&](int j, Image& into) {
      for (int term = 0; term < terms_; ++term) read_row(term, std::clamp(j, 0, rows - 1), into.row(term));
    };
    std::array<Image, 3> near{Image(line, 0), Image(line, 0), Image(line, 0)};
    Image slope(line, 0);
    read(job * kRowsPerJob - 1, near[1]);
    read(job * kRowsPerJob, near[2]);
    for (int j = job * kRowsPerJob; j < std::min(rows, (job + 1) * kRowsPerJob); ++j) {
      std::rotate(near.begin(), near.begin() + 1, near.end());
      read(j + 1, near[2]);
      const auto add = [&](const Image& vectors, double scale, Image& sums) {
        simd::execute(simd::GramJob{vectors.data(), line.rows, line.cols, scale * scale * patch.cell_area(j),
                                    sums.data()});
      };
      add(near[1], 1, parts[job].values);
      std::transform(near[2].begin(), near[2].end(), near[0].begin(), slope.begin(), std::minus<>());
      add(slope, 0.5 / patch.dy(), parts[job].gradients);
      for (int term = 0; term < terms_; ++term) {
        const double* value = near[1].row(term);
        std::transform(value + 2, value + cols, value, slope.row(term) + 1, std::minus<>());
        slope(term, 0) = value[1] - value[sides == Sides::Periodic ? cols - 1 : 0];
        slope(term, cols - 1) = value[sides == Sides::Periodic ? 0 : cols - 1] - value[cols - 2];
      }
      add(slope, 0.5 / patch.cell_dx(j), parts[job].gradients);
    }
  });
  const auto summed = [&](Image Overlaps::*which) {
    return make_array({terms_, terms_}, [&](int a, int b) {
      double sum = 0;
      for (const Overlaps& part : parts) sum += (part.*which)(std::max(a, b), std::min(a, b));
      return sum;
    });
  };
  return {summed(&Overlaps::values), summed(&Overlaps::gradients)};
}

}  // namespace poynting
