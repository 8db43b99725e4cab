#include "instruments/instrument.hpp"

#include "base/text.hpp"

namespace poynting {

const SegmentInfo* Instrument::segment_named(std::string_view label) const {
  const std::string_view last = label.substr(label.rfind('.') + 1);
  for (const SegmentInfo* segment : segments()) {
    if (segment->name.size() == last.size() && lower_case(segment->name) == last) return segment;
  }
  return nullptr;
}

const SegmentInfo* any_segment_named(std::string_view label) {
  for (const Instrument* instrument : instruments()) {
    if (const SegmentInfo* segment = instrument->segment_named(label)) return segment;
  }
  return nullptr;
}

const SegmentList& known_segments() {
  static const SegmentList kAll = [] {
    SegmentList all;
    for (const Instrument* instrument : instruments()) {
      for (const SegmentInfo* segment : instrument->segments()) {
        if (!lists(all, *segment)) all.push_back(segment);
      }
    }
    return all;
  }();
  return kAll;
}

}  // namespace poynting
