#include "instruments/jsoc_names.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace poynting {
namespace {

constexpr std::size_t kNone = std::string::npos;

/// Such as 720s or 96m.
bool is_cadence(std::string_view word) {
  return (word.ends_with('s') || word.ends_with('m')) && is_digits(word.substr(0, word.size() - 1));
}

}  // namespace

std::string_view download_stem(std::string_view stem) {
  const std::size_t time = stem.rfind("_tai");
  const std::size_t dot = stem.rfind('.');
  return time != kNone && dot != kNone && dot > time + 4 && is_digits(stem.substr(dot + 1))
             ? stem.substr(0, dot)
             : stem;
}

std::string_view segment_word(std::string_view stem) {
  stem = download_stem(stem);
  const std::string_view last = stem.substr(stem.rfind('.') + 1);
  // Among underscores, the segment is what follows the time, or else the last word with a digit.
  if (const std::size_t time = last.rfind("_tai_"); time != kNone) return last.substr(time + 5);
  const std::size_t gap = last.find('_', last.find_last_of("0123456789"));
  return gap != kNone ? last.substr(gap + 1) : last;
}

std::string jsoc_series(const Header& header, std::string_view stem) {
  const std::string identifier = lower_case(header.text("DRMS_ID").value_or(""));
  if (const std::size_t colon = identifier.find(':'); colon != kNone) return identifier.substr(0, colon);
  if (stem.size() < 5 || (!stem.starts_with("hmi") && !stem.starts_with("mdi")) ||
      (stem[3] != '.' && stem[3] != '_'))
    return {};
  std::vector<std::string> words = split(stem.substr(4, stem.find('.', 4) - 4), '_');
  const auto cadence = std::find_if(words.begin(), words.end(), is_cadence);
  if (cadence == words.end()) return {};
  if (stem[3] == '_') {
    const auto key =
        std::find_if(cadence, words.end(), [](auto& word) { return is_digits(word) || word == "harpnum"; });
    words.erase(key == words.end() ? cadence + 1 : key, words.end());
  }
  return std::string(stem.substr(0, 3)) + "." + join(words, "_");
}

bool restore_tai(Header& header, std::string_view stem) {
  const auto digits_as_tai = [&](const char* key) {
    const std::string text = header.text(key).value_or("");
    const auto time = parse_time(text, TimeScale::Tai);
    return time != parse_time(text, TimeScale::Utc) ? time : std::nullopt;
  };
  const auto t_rec = digits_as_tai("T_REC");
  if (!t_rec) return false;
  // In UTC, no slot of HMI falls on a whole minute.
  const bool on_slot = lower_case(header.text("TELESCOP").value_or("")) == "sdo/hmi" &&
                       !header.has("TIMESYS") && t_rec->microseconds % 60000000 == 0;
  const auto named = time_in_name(stem);
  if (named ? named != t_rec : !on_slot) return false;
  for (const char* key : {"T_REC", "T_OBS"}) {
    if (const auto time = digits_as_tai(key)) header.set(key, jsoc_time(*time));
  }
  return true;
}

std::optional<Time> time_in_name(std::string_view stem) {
  constexpr std::size_t kLength = std::string_view("20110215_000000").size();
  const std::size_t end = stem.rfind("_tai");
  return end != kNone && end >= kLength ? parse_time(stem.substr(end - kLength, kLength)) : std::nullopt;
}

}  // namespace poynting
