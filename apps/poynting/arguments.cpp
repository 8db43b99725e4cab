#include "arguments.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace poynting {
namespace {

std::optional<int> whole_in(const std::string& word, int least, int most) {
  const auto value = parse_number(word);
  return value && *value >= least && *value <= most && *value == std::round(*value)
             ? std::optional(static_cast<int>(*value))
             : std::nullopt;
}

}  // namespace

std::vector<double> Arguments::numbers(const std::string& name, double least, double most) const {
  std::vector<double> values;
  for (const std::string& text : words(name)) {
    const auto value = parse_number(text);
    if (!value || *value < least || *value > most)
      throw UsageError("{} must be a number from {:g} to {:g}, not '{}'", name, least, most, text);
    values.push_back(*value);
  }
  return values;
}

std::optional<double> Arguments::number(const std::string& name, double least, double most) const {
  return has(name) ? std::optional(numbers(name, least, most).back()) : std::nullopt;
}

std::optional<int> Arguments::whole(const std::string& name, int least, int most) const {
  const auto value = whole_in(word(name), least, most);
  if (has(name) && !value)
    throw UsageError("{} must be a whole number from {} to {}, not '{}'", name, least, most, word(name));
  return value;
}

std::optional<std::pair<int, int>> Arguments::pair(const std::string& name, int least, int most) const {
  if (!has(name)) return {};
  std::string text = lower_case(word(name));
  std::replace(text.begin(), text.end(), ',', 'x');
  const std::vector<std::string> parts = split(text, 'x');
  if (parts.size() == 1 || parts.size() == 2) {
    const auto first = whole_in(parts.front(), least, most);
    const auto second = whole_in(parts.back(), least, most);
    if (first && second) return std::pair(*first, *second);
  }
  throw UsageError("{} must be N or LONxLAT, with whole numbers from {} to {}, not '{}'", name, least, most,
                   word(name));
}

Shard Arguments::shard(const std::string& name) const {
  if (!has(name)) return {};
  const std::vector<std::string> parts = split(word(name), '/');
  const auto count = parts.size() == 2 ? whole_in(parts[1], 1, 1000000000) : std::nullopt;
  const auto index = count ? whole_in(parts[0], 0, *count - 1) : std::nullopt;
  if (!index)
    throw UsageError("{} must be I/N with I from 0 to N - 1, such as 0/4, not '{}'", name, word(name));
  return {*index, *count};
}

std::vector<Time> Arguments::times(const std::string& name) const {
  std::vector<Time> values;
  for (const std::string& text : words(name)) {
    const auto value = parse_time(text);
    if (!value)
      throw UsageError("{} must be a time such as 2011.02.15_00:00:00_TAI or 2011-02-15T00:00:00, not '{}'",
                       name, text);
    values.push_back(*value);
  }
  return values;
}

std::optional<Time> Arguments::time(const std::string& name) const {
  return has(name) ? std::optional(times(name).back()) : std::nullopt;
}

}  // namespace poynting
