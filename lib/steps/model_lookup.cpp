#include "steps/model_lookup.hpp"

namespace poynting {

bool holds_one_record(const Catalog& catalog, const Series& series, const Record& record) {
  const auto is_another = [&](const Series& other) {
    return other.family == series.family && &other != &series;
  };
  const auto may_be_another = [&](const BrokenFile& broken) {
    const SegmentInfo* segment = broken.file->about.segment;
    return segment != nullptr && !broken.replaced && !record.has_lost(*segment);
  };
  return series.records.size() == 1 && series.unreadable.size() == series.unreadable.count(record.time) &&
         std::none_of(catalog.series.begin(), catalog.series.end(), is_another) &&
         std::none_of(catalog.broken.begin(), catalog.broken.end(), may_be_another);
}

}  // namespace poynting
