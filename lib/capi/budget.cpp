#include "budget/gaps.hpp"
#include "capi/boundary.hpp"

using namespace poynting;
using namespace poynting::capi;

poynting_status poynting_gaps(int count, const double* starts, const double* ends, double* gaps) {
  const auto work = [&] {
    const Shape shape{1, within(count, 1, 1 << 30, "count")};
    const Image first = take_finite<Cell>(starts, shape, "starts");
    const Image last = take_finite<Cell>(ends, shape, "ends");
    std::vector<TimeSpan> spans(count);
    for (int k = 0; k < count; ++k) spans[k] = {first(0, k), last(0, k)};
    const std::vector<Continuity> found = continuity_of(spans);
    give(make_array(shape, [&](int /*j*/, int k) { return found[k].gap; }), gaps);
  };
  return guarded(std::ref(work));
}
