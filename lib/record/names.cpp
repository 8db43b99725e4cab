#include "record/names.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

}  // namespace

std::string fits_stem(std::string_view path) {
  std::vector<std::string> parts = split(path.substr(path.rfind('/') + 1), '.');
  bool is_fits = false;
  for (; parts.size() > 1; parts.pop_back()) {
    const std::string ending = lower_case(parts.back());
    const bool marks_fits = ending == "fits" || ending == "fit" || ending == "fts" || ending == "fz";
    if (!marks_fits && (is_fits || (ending != "gz" && !is_digits(ending)))) break;
    is_fits = is_fits || marks_fits;
  }
  if (!is_fits) return {};
  // Browsers number a repeated download "name (1).fits".
  std::string stem = join(parts, ".");
  const std::size_t bracket = stem.rfind('(');
  if (bracket != std::string::npos && stem.ends_with(')') &&
      is_digits(stem.substr(bracket + 1, stem.size() - bracket - 2))) {
    stem = std::string(trim(stem.substr(0, bracket)));
  }
  return stem;
}

bool is_unfinished_download(std::string_view path) {
  const std::string ending = lower_case(path.substr(path.rfind('.') + 1));
  return ending == "part" || ending == "partial" || ending == "crdownload" || ending == "tmp";
}

const SegmentInfo* cartesian_segment(std::string_view word) {
  using namespace segments;
  static const std::map<std::string, const SegmentInfo*> kAliases{
      {"bx", &kField.h.lon},  {"by", &kField.h.lat},      {"bz", &kField.r},  {"vx", &kVelocity.lon},
      {"vy", &kVelocity.lat}, {"vz", &kVerticalVelocity}, {"vlos", &kDoppler}};
  const auto found = kAliases.find(lower_case(word));
  return found == kAliases.end() ? nullptr : found->second;
}

const SegmentInfo* segment_named(std::string_view stem) {
  const std::string_view last = stem.substr(stem.rfind('.') + 1);
  if (const SegmentInfo* segment = segments::find(Family::Unknown, last)) return segment;
  // Simulations name their files bx_0001 or slice-bx.
  if (const SegmentInfo* segment = cartesian_segment(last.substr(last.find_last_of("_-") + 1)))
    return segment;
  const std::size_t end = stem.find_first_of("_-.");
  return end != std::string::npos && is_digits(stem.substr(end + 1)) ? cartesian_segment(stem.substr(0, end))
                                                                     : nullptr;
}

std::string record_name(Family family, int number, Time time) {
  return fmt::format("{}.{}.{}", series_name(family), number, file_name_time(time));
}

}  // namespace poynting
