#include "record/names.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/text.hpp"

namespace poynting {

namespace {

/// The VSO turns every dot of a name into an underscore. Such a name always holds a date.
std::string with_dotted_ending(std::string name) {
  const std::size_t ending = lower_case(name).rfind("_fits");
  if (ending != std::string::npos && name.find('.') > ending && name.find_first_of("0123456789") < ending &&
      lower_case(name).find(".f", ending) == std::string::npos)
    std::replace(name.begin() + static_cast<std::ptrdiff_t>(ending), name.end(), '_', '.');
  return name;
}

}  // namespace

std::string file_name(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

std::string fits_stem(std::string_view path) {
  std::vector<std::string> parts = split(with_dotted_ending(file_name(path)), '.');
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

std::string record_name(Family family, int number, Time time) {
  return fmt::format("{}.{}.{}", series_name(family), number, file_name_time(time));
}

}  // namespace poynting
