#include "steps/changes.hpp"

#include "steps/boxes.hpp"

namespace poynting {
namespace {

struct ChangeKeyword {
  double Change::*value;
  const char* key;
  const char* comment;
};

constexpr ChangeKeyword kChangeKeywords[]{
    {&Change::shift_lon, "CHSHIFT1", "[pixel] Westward shift of the whole field"},
    {&Change::shift_lat, "CHSHIFT2", "[pixel] Northward shift of the whole field"},
    {&Change::along, "CHBLOS", "Log of the growth of the line-of-sight field"},
    {&Change::across, "CHBTRANS", "Log of the growth of the transverse field"},
    {&Change::mismatch, "CHMISFIT", "1 - correlation of the line-of-sight field"},
    {&Change::turning, "CHTURN", "1 - correlation of the transverse field"}};

std::optional<Change> stored_change(const ChangedPair& pair) {
  Change change{pair.second - pair.first};
  for (const ChangeKeyword& keyword : kChangeKeywords) {
    const auto value = pair.keyword(keyword.key);
    if (!value) return {};
    change.*keyword.value = *value;
  }
  return change;
}

/// Each pair starts where the one before it ends. With a long cadence, several such chains overlap.
std::vector<std::vector<const ChangedPair*>> chains_of(const std::vector<ChangedPair>& pairs) {
  std::vector<std::vector<const ChangedPair*>> chains;
  std::map<Time, std::size_t> by_end;
  for (const ChangedPair& pair : pairs) {
    const auto [place, is_new] = by_end.emplace(pair.first, chains.size());
    if (is_new) chains.emplace_back();
    chains[place->second].push_back(&pair);
    by_end[pair.second] = place->second;
  }
  return chains;
}

}  // namespace

std::optional<Change> change_between(const InputRecord& first, const InputRecord& second) {
  const auto box = first.thumbnail && second.thumbnail ? shift_between(first, second) : std::nullopt;
  return box ? change_between(*first.thumbnail, *second.thumbnail, *box, second.info.t_rec - first.info.t_rec)
             : std::nullopt;
}

void note_change(const Change& change, Header& header, Metrics& metrics) {
  for (const ChangeKeyword& keyword : kChangeKeywords) {
    metrics[keyword.key] = std::round(change.*keyword.value * 1e5) / 1e5;
    header.set(keyword.key, metrics[keyword.key], keyword.comment);
  }
}

std::vector<std::pair<Time, std::string>> outlier_warnings(int region,
                                                           const std::vector<ChangedPair>& pairs) {
  std::vector<std::pair<Time, std::string>> warnings;
  for (const auto& chain : chains_of(pairs)) {
    Changes changes;
    for (const ChangedPair* pair : chain) changes.push_back(stored_change(*pair));
    for (int k = 0; k <= std::ssize(chain); ++k) {
      const Verdict verdict = judge_record(changes, k);
      const Time time = k == 0 ? chain[0]->first : chain[k - 1]->second;
      if (verdict.outlier != Oddity::None)
        warnings.emplace_back(time, fmt::format("region {} at {} differs from its neighbours in {}, so the "
                                                "rates of its pairs may be wrong; leave it out "
                                                "with --preset budget or clean.outliers=reject",
                                                region, jsoc_time(time), name_of(verdict.outlier)));
      if (verdict.step != Oddity::None)
        warnings.emplace_back(time, fmt::format("region {} at {} differs from the record at {} in {}, so the "
                                                "rates of that pair may be wrong; look at both, "
                                                "and leave the bad one out with clean.exclude",
                                                region, jsoc_time(time), jsoc_time(chain[k - 1]->first),
                                                name_of(verdict.step)));
    }
  }
  return warnings;
}

}  // namespace poynting
