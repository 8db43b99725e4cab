#include "instruments/input_file.hpp"

namespace poynting {

const InputFile* Record::find(const SegmentInfo& segment) const {
  const auto found =
      std::find_if(files.begin(), files.end(), [&](auto* file) { return file->about.segment == &segment; });
  return found == files.end() ? nullptr : *found;
}

bool Record::has_lost(const SegmentInfo& segment) const {
  return std::any_of(lost.begin(), lost.end(), [&](auto* other) { return other->name == segment.name; });
}

bool Record::has(const SegmentList& segments) const {
  return std::all_of(segments.begin(), segments.end(),
                     [&](auto* segment) { return find(*segment) != nullptr; });
}

SegmentList Record::among(const SegmentList& segments) const {
  SegmentList present = segments;
  std::erase_if(present, [&](auto* segment) { return find(*segment) == nullptr; });
  return present;
}

std::uint32_t Record::field_quality() const {
  std::uint32_t bits = 0;
  for (const InputFile* file : files) bits |= file->about.field_quality;
  return bits;
}

std::uint32_t Record::quality() const {
  std::uint32_t bits = 0;
  for (const InputFile* file : files) bits |= file->about.quality;
  return bits;
}

}  // namespace poynting
