#include "instruments/instrument.hpp"

#include "base/text.hpp"
#include "instruments/jsoc_names.hpp"

namespace poynting {

std::string Candidate::text(std::string_view key) const { return lower_case(header.text(key).value_or("")); }

bool Candidate::is_from(std::string_view word) const {
  return (text("TELESCOP") + " " + text("INSTRUME")).find(word) != std::string::npos;
}

const SegmentInfo* Instrument::segment_named(std::string_view label) const {
  const std::string_view word = segment_word(label);
  for (const SegmentInfo* segment : segments()) {
    if (segment->name.size() == word.size() && lower_case(segment->name) == word) return segment;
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
