// poynting_bench WORK THREADS FOLDER [COLUMNS] prints the median and the least seconds of one piece of work,
// without file I/O, on the input records in FOLDER. Without arguments it prints the seconds of one unit.
// bench.py makes the table.
#include <fftw3.h>

#include <cstdio>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/platform.hpp"
#include "bench/timing.hpp"
#include "budget/area.hpp"
#include "budget/flux_maps.hpp"
#include "catalog/catalog.hpp"
#include "grid/spline.hpp"
#include "inversion/inverter.hpp"
#include "potential/potential.hpp"
#include "record/segments.hpp"
#include "steps/input_record.hpp"
#include "store/index.hpp"

namespace poynting {
namespace {

/// The best of 100 runs of 1,000 transforms of 1,024 complex doubles.
double unit_seconds() {
  fftw_complex* input = fftw_alloc_complex(1024);
  fftw_complex* output = fftw_alloc_complex(1024);
  fftw_plan plan = fftw_plan_dft_1d(1024, input, output, FFTW_FORWARD, FFTW_ESTIMATE);
  for (int k = 0; k < 2048; ++k) input[k / 2][k % 2] = std::sin(k);
  double best = HUGE_VAL;
  for (int run = 0; run < 100; ++run) {
    best = std::min(best, seconds_of([&] {
                      for (int k = 0; k < 1000; ++k) fftw_execute(plan);
                    }));
  }
  fftw_destroy_plan(plan);
  fftw_free(input);
  fftw_free(output);
  return best;
}

struct Pair {
  Patch patch;
  Snapshot before;
  Snapshot after;
};

/// The first two input records in a folder.
std::array<InputRecord, 2> read_pair(const std::string& folder) {
  const std::vector<InputFile> files = Index().describe_all(search({folder}, "").files);
  const Catalog catalog(files);
  const Series& series = catalog.series.at(0);
  const auto read = [&](const Record& record) {
    return read_input(series, record,
                      segments::kField.list() + segments::kVelocity.list() + doppler_segments(record), {});
  };
  return {read(series.records.at(0)), read(series.records.at(1))};
}

/// With `cols` other than 0, padded to that many cells.
Pair padded_pair(const std::array<InputRecord, 2>& records, int cols) {
  const Frame& frame = records[0].info.frame;
  Padding padding = choose_padding(frame.cells(), 50);
  if (cols != 0) padding.west = cols - frame.cells().cols - padding.east;
  return {frame.padded(padding).patch(), pad(records[0].data, padding), pad(records[1].data, padding)};
}

Work potential_work(const std::array<InputRecord, 2>& records, Sides sides) {
  const Patch patch =
      Patch::spherical({632, 654}, -30 * kDegree, 0.03 * kDegree, 0.03 * kDegree, kSolarRadius);
  const MagneticField b{{}, Field<Cell>(resample(records[0].data.b->r, patch.cells(), SplineDegree::Cubic))};
  return [=] {
    PotentialField(patch, b, {{}, sides})
        .stream_poloidal({0, 1001}, [](int /*q*/, const Field<Cell>& /*layer*/) {});
  };
}

Work work_named(const std::string& name, const std::array<InputRecord, 2>& records, int cols) {
  if (name == "flct")
    return [&] {
      track_velocity(records[0].info.frame.patch(), records[0].data.b->r, records[1].data.b->r, 720, {});
    };
  if (name == "periodic" || name == "closed")
    return potential_work(records, name == "closed" ? Sides::Closed : Sides::Periodic);
  const Pair pair = padded_pair(records, cols);
  for (const Method* method : methods()) {
    if (name == method->name)
      return [pair, method, solver = Inverter(pair.patch)] {
        solver.solve(pair.before, pair.after, 720, {.method = method});
      };
  }
  if (name == "budget")
    return [patch = pair.patch, solution = Inverter(pair.patch).solve(pair.before, pair.after, 720, {})] {
      const FluxMaps maps(patch, solution);
      for (const Area& area : {Area{}, {.polarity = Polarity::Positive}, {.polarity = Polarity::Negative}}) {
        const Mask<Cell> cells = of_polarity(area, Mask<Cell>(patch.cells(), 1), maps.b().r);
        maps.totals(cells);
        magnetic_flux(patch, maps.b().r, cells);
      }
    };
  if (name == "poisson")
    return [source = to_cells(pair.patch, pair.before.b->r), solver = CellSolver(pair.patch, Sides::Closed)] {
      solver.solve(source);
    };
  throw UsageError("there is no work '{}'", name);
}

}  // namespace
}  // namespace poynting

int main(int argc, char** argv) try {
  using namespace poynting;
  const std::vector<std::string> words(argv, argv + argc);
  if (words.size() == 1) return std::printf("%g\n", unit_seconds()) > 0 ? 0 : 1;
  reuse_freed_memory();
  const ThreadPool pool(std::stoi(words.at(2)));
  const auto records = read_pair(words.at(3));
  const Work work = work_named(words[1], records, words.size() > 4 ? std::stoi(words[4]) : 0);
  const std::vector<double> times = sorted_seconds(1.5, work);
  std::printf("%g %g\n", times[times.size() / 2], times[0]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
