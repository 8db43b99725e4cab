#include "record/like_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"

namespace poynting {
namespace {

constexpr std::size_t kMostTimesListed = 6;
/// A few messages without a time are about different things, such as files, and are each shown.
constexpr std::size_t kMostUntimed = 10;

std::string kind_of(const std::string& message) {
  std::string kind;
  for (const std::string& word : split(message, ' '))
    kind += word.find_first_of("0123456789/") == std::string::npos ? word + " " : "# ";
  return kind;
}

/// The date is given only where it changes.
std::string list_of_times(const std::set<Time>& times) {
  std::vector<std::string> words;
  std::string day;
  for (const Time time : times) {
    const bool is_last = time == *times.rbegin();
    if (words.size() + 1 >= kMostTimesListed && !is_last) continue;
    const std::string text = jsoc_time(time).substr(0, 19);
    const char* skipped = is_last && times.size() > kMostTimesListed ? "and so on to " : "";
    words.push_back(skipped + (text.substr(0, 10) == day ? text.substr(11) : text));
    day = text.substr(0, 10);
  }
  return join(words, ", ");
}

}  // namespace

std::optional<Time> time_named_in(std::string_view message) {
  const std::string lower = lower_case(message);
  for (std::size_t end = 0; (end = lower.find("_tai", end)) != std::string::npos; ++end) {
    for (const std::size_t length : {26, 23, 19, 15}) {
      if (const auto time = end >= length ? parse_time(lower.substr(end - length, length + 4)) : std::nullopt)
        return time;
    }
  }
  return {};
}

std::vector<std::string> once_for_each_kind(const std::vector<std::string>& messages) {
  std::vector<std::set<std::pair<std::optional<Time>, std::string>>> kinds;
  std::map<std::string, std::size_t> places;
  std::map<std::string, std::set<std::string>> alike;
  for (const std::string& message : messages) alike[kind_of(message)].insert(message);
  for (const std::string& message : messages) {
    const auto time = time_named_in(message);
    const std::string kind = kind_of(message);
    const auto [place, is_new] =
        places.emplace(time || alike.at(kind).size() > kMostUntimed ? kind : message, kinds.size());
    if (is_new) kinds.emplace_back();
    kinds[place->second].emplace(time, message);
  }
  std::vector<std::string> summaries;
  for (const auto& kind : kinds) {
    std::string& text = summaries.emplace_back(kind.begin()->second);
    std::set<Time> times;
    for (const auto& entry : kind) times.insert(entry.first.value_or(Time{}));
    if (times.size() > 1) text += fmt::format(" [{} times in all: {}]", times.size(), list_of_times(times));
    if (times.size() == 1 && kind.size() > 1) text += fmt::format(" [and {} more like it]", kind.size() - 1);
  }
  return summaries;
}

}  // namespace poynting
