#include "instruments/quantity.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/text.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using Words = std::vector<std::string>;

/// Numbers are left out.
Words words_of(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < 'a' || c > 'z'; }, ' ');
  Words words = split(text, ' ');
  std::erase(words, "");
  return words;
}

bool any_among(const Words& words, const std::set<std::string_view>& wanted) {
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return wanted.contains(word); });
}

bool says_radial(const Words& words) {
  return any_among(words, {"br", "bz", "mr", "radial", "synopmr", "mrdailysynframe", "mrsynop", "brll",
                           "brphot", "brllcoe"});
}

bool says_line_of_sight(const Words& words) {
  return !says_radial(words) && any_among(words, {"ml", "los", "blos", "sight", "synopml", "mldailysynframe",
                                                  "mlsynop", "longitudinal"});
}

std::optional<std::string_view> other_meaning(const std::string& word) {
  static const std::map<std::string_view, Words> kMeanings{
      {"counts", {"epts", "npts", "count", "counts", "weight", "weights"}},
      {"classes", {"bitmap", "mask", "pilmask", "disambig", "confid"}},
      {"errors", {"err", "error", "errors", "sigma", "uncertainty", "rms"}},
      {"a horizontal component", {"bp", "bt", "bx", "by", "bphi", "btheta", "blon", "blat"}},
      {"the field's strength or direction", {"btot", "bmag", "strength", "inclination", "azimuth"}},
      {"intensities", {"continuum", "intensity", "ic"}},
      {"velocities", {"dopplergram", "doppler", "velocity", "vlos", "vx", "vy", "vz", "ux", "uy", "uz"}}};
  for (const auto& [meaning, words] : kMeanings) {
    if (std::find(words.begin(), words.end(), word) != words.end()) return meaning;
  }
  return {};
}

}  // namespace

std::string without_added_words(std::string_view stem) {
  const std::size_t time = stem.rfind("_tai");
  if (time == std::string::npos) return {};
  const auto changes_meaning = [](const std::string& word) {
    return other_meaning(word) ||
           any_among({word}, {"pot", "potential", "diff", "difference", "std", "dt", "los", "map"});
  };
  for (std::size_t end = stem.size();
       (end = stem.find_last_of("._- ", end - 1)) != std::string::npos && end > time + 4;) {
    const Words added = words_of(std::string(stem.substr(end)));
    if (std::any_of(added.begin(), added.end(), changes_meaning)) return {};
    const SegmentInfo* segment = any_segment_named(stem.substr(0, end));
    if (segment != nullptr) return is_snapshot(segment->family) ? std::string(stem.substr(0, end)) : "";
  }
  return {};
}

Identity other_quantity(std::string_view what, const SegmentInfo* br) {
  const std::string cure =
      br != nullptr ? fmt::format("give a map of Br, or if this is one, give it alone with {}", kSayItIsBr)
                    : "give the segments of the vector field";
  return {nullptr, br, Evidence::Contrary, fmt::format("it holds {}; {}", what, cure)};
}

Identity line_of_sight(const SegmentInfo* br) {
  Identity identity = other_quantity("the line-of-sight field, not the radial one", br);
  identity.near_miss = br != nullptr && br->family == Family::Map;
  return identity;
}

Identity cut_in_longitude() {
  return {.reason = "it is a part of a synoptic map; give the whole map, or remap the part to Plate Carree",
          .near_miss = true};
}

Identity weigh_map(const Candidate& file, const SegmentInfo& br) {
  // The segments of one export share their keywords, so the end of the name counts first.
  const Words name = words_of(file.stem);
  if (const auto other = name.empty() ? std::nullopt : other_meaning(name.back()))
    return other_quantity(*other, &br);
  if (says_line_of_sight(name)) return line_of_sight(&br);
  const std::string identifier = file.text("DRMS_ID");
  const Words stated = words_of(file.text("CONTENT") + " " + file.text("BTYPE") + " " + file.text("EXTNAME") +
                                " " + identifier);
  if (says_radial(name))
    return {nullptr, &br, says_line_of_sight(stated) ? Evidence::Unstated : Evidence::Stated};

  for (const char* key : {"DRMS_ID", "EXTNAME", "BTYPE", "CONTENT"}) {
    const Words words = words_of(file.text(key));
    if (const auto other = words.empty() ? std::nullopt : other_meaning(words.back()))
      return other_quantity(*other, &br);
  }
  if (says_line_of_sight(stated)) return line_of_sight(&br);
  const auto unit = stated_unit(file.header);
  if (unit && !unit_size(*unit, Dimension::Field))
    return other_quantity(fmt::format("values in '{}', which is no unit of a field", *unit), &br);
  // A magnetogram of a patch is most often the line-of-sight field.
  const bool vague = file.projection != Projection::SineLatitude && any_among(name, {"magnetogram"});
  return {nullptr, &br, says_radial(stated) || (unit && !vague) ? Evidence::Stated : Evidence::Unstated};
}

Identity weigh_whole_map(const Candidate& file) {
  Identity identity = weigh_map(file, segments::kMapBr);
  if (identity.evidence != Evidence::Contrary) identity.segment = &segments::kMapBr;
  return identity;
}

}  // namespace poynting
