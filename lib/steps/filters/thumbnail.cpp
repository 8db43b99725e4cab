// Keeps a small picture of each record before it is cleaned, by which outliers are found.
#include "steps/filter.hpp"

namespace poynting {
namespace {

InputRecord add_thumbnail(const FilterInput& input) {
  InputRecord record = input.own();
  // A simulation has no bad records, and its clock and its pixels are not HMI's.
  if (record.info.frame.geometry() == Geometry::Spherical ||
      input.settings.clean.outliers == Treatment::Reject)
    record.thumbnail = share(
        Thumbnail(unpad({record.data.b, nullptr, nullptr, record.data.sight, nullptr}, record.info.padding)));
  return record;
}

}  // namespace

const Filter& thumbnail_filter() {
  static const Declaration kStep{};
  static const Filter kFilter{kStep,
                              [](const Settings& /*settings*/, const SeriesTraits& series) {
                                return series.cleaned ? std::optional(Reach{}) : std::nullopt;
                              },
                              add_thumbnail};
  return kFilter;
}

}  // namespace poynting
