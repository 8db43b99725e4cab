#include "steps/filter_chain.hpp"

#include "base/hash.hpp"
#include "steps/filters/remapping.hpp"

namespace poynting {
namespace {

int widest_window(const Reach& reach, const Timeline& records) {
  std::size_t widest = 1;
  for (int k = 0; k < records.size(); ++k) widest = std::max(widest, reach.around(records, k).size());
  return static_cast<int>(widest);
}

}  // namespace

FilterChain::FilterChain(const Series& series, const Timeline& records, const SeriesTraits& traits,
                         const Settings& settings, const Reader& reader, RecordCaches& caches)
    : series_(series), records_(records), settings_(settings), reader_(reader), caches_(caches) {
  bool on_observations = traits.observed;
  for (std::size_t n = 0; n < filters().size(); ++n) {
    const Filter* filter = filters()[n];
    const std::optional<Reach> reach = filter->reach(settings, traits);
    if (!reach) continue;
    const int held = widest_window(*reach, records);
    if (filter->judge != nullptr) judge_ = links_.size();
    links_.push_back({filter, *reach, on_observations, held > 1 ? &caches.filter_inputs[n] : nullptr, held});
    on_observations = on_observations && &filter->step != &kPrep;
  }
  for (const Link& link : links_) {
    if (link.cache != nullptr) link.cache->window = std::max(link.cache->window, link.held);
  }
  if (!judge_) return;
  const std::uint64_t reading = settings_hash(settings, series.family, {});
  for (int k = 0; k < records.size(); ++k)
    record_keys_.push_back(Hash()
                               .add(reading)
                               .add(records[k].time.microseconds)
                               .add(Index::key_of_files(records[k].files))
                               .value());
}

Steps FilterChain::steps() const {
  Steps steps;
  for (const Link& link : links_) steps.push_back(&link.filter->step);
  return steps;
}

FilterChain::Sources FilterChain::sources(int k) const {
  Sources sources{{k}, {k}};
  for (auto link = links_.rbegin(); link != links_.rend(); ++link) {
    for (const int needed : std::set<int>(sources.field)) {
      for (const int other : link->reach.around(records_, needed)) sources.field.insert(other);
    }
    if (!link->on_observations) sources.whole = sources.field;
  }
  return sources;
}

FilterChain::Held FilterChain::held() const {
  Held held;
  for (const Link& link : links_) {
    if (link.cache != nullptr && link.on_observations) held.observed = std::max(held.observed, link.held);
    if (link.cache != nullptr && !link.on_observations) held.remapped += link.held;
  }
  // The next filter holds the very records that the judge has looked at.
  if (judge_ && *judge_ + 1 < links_.size())
    held.remapped -= std::min(links_[*judge_].held, links_[*judge_ + 1].held) / 2;
  return held;
}

SharedRecord FilterChain::input_of(std::size_t link, int k) const {
  WindowCache* cache = links_[link].cache;
  if (cache == nullptr) return share(make(link, k));
  return cache->get({&series_, &records_[k]}, [&] { return make(link, k); });
}

FilterInput FilterChain::window_of(std::size_t link, int k) const {
  const std::vector<int> window = links_[link].reach.around(records_, k);
  std::vector<SharedRecord> records(window.size());
  const bool judged = judge_ && *judge_ < link;
  // The newest record is the one that no other thread is already reading. But where earlier filters have
  // windows of their own, only the order of time keeps those from being read twice.
  const bool newest_first = std::none_of(links_.begin(), links_.begin() + static_cast<std::ptrdiff_t>(link),
                                         [](const Link& earlier) { return earlier.cache != nullptr; });
  for (std::size_t count = 0; count < window.size(); ++count) {
    const std::size_t n = newest_first ? window.size() - 1 - count : count;
    // A verdict looks further back than its own record, so it comes first.
    if (judged && *judge_ + 1 == link) verdict(window[n]);
    records[n] = input_of(link, window[n]);
  }
  const SharedRecord wanted = records[std::find(window.begin(), window.end(), k) - window.begin()];
  if (judged) {
    const std::vector<SharedRecord> all = std::exchange(records, {});
    for (const std::size_t n : trusted_among(window, k)) records.push_back(all[n]);
  }
  const auto middle =
      static_cast<std::size_t>(std::find(records.begin(), records.end(), wanted) - records.begin());
  const Record& own = records_[k];
  return {settings_,
          std::move(records),
          middle,
          label_of(series_, own),
          reader_.path_of(own),
          reader_.given_bias(own)};
}

std::vector<std::size_t> FilterChain::trusted_among(const std::vector<int>& window, int k) const {
  std::vector<std::size_t> places;
  for (std::size_t n = 0; n < window.size(); ++n) {
    const Verdict found = verdict(window[n]);
    if (found.step != Oddity::None && window[n] > k) break;
    if (found.step != Oddity::None) places.clear();
    if (found.outlier == Oddity::None || window[n] == k) places.push_back(n);
  }
  return places;
}

std::uint64_t FilterChain::verdict_key(int k) const {
  Hash key;
  for (const int n : links_[*judge_].reach.around(records_, k)) key.add(record_keys_[n]).add(n == k ? 1 : 0);
  return key.value();
}

Verdict FilterChain::verdict(int k) const {
  if (!judge_) return {};
  return *caches_.verdicts.get({&series_, &records_[k]}, [&] {
    const Verdict found = links_[*judge_].filter->judge(window_of(*judge_, k));
    if (found.outlier != Oddity::None || found.step != Oddity::None)
      caches_.index->remember(verdict_key(k),
                              {static_cast<double>(found.outlier), static_cast<double>(found.step)});
    return found;
  });
}

Verdict FilterChain::known_verdict(int k) const {
  const auto values = judge_ ? caches_.index->remembered(verdict_key(k)) : std::nullopt;
  const auto oddity = [&](int n) {
    return static_cast<Oddity>(
        static_cast<int>(std::clamp(values->at(n), 0.0, static_cast<double>(Oddity::Direction))));
  };
  return values && values->size() == 2 ? Verdict{oddity(0), oddity(1)} : Verdict{};
}

InputRecord FilterChain::make(std::size_t count, int k) const {
  if (count == 0) return reader_.read(records_[k]);
  const Filter& filter = *links_[count - 1].filter;
  const FilterInput input = filter.judge != nullptr
                                ? FilterInput{settings_, {input_of(count - 1, k)}, 0, {}, {}, {}}
                                : window_of(count - 1, k);
  // What an earlier command has cleaned is not cleaned twice.
  const auto& done = input.own().info.provenance.steps;
  if (!filter.step.kind.empty() && !input.own().observation &&
      std::any_of(done.begin(), done.end(), [&](const Step& step) { return step.kind == filter.step.kind; }))
    return input.own();
  InputRecord record = filter.judge != nullptr ? input.own() : filter.apply(input);
  if (!filter.step.kind.empty()) record.info.provenance.steps.push_back(filter.step.provenance(settings_));
  return record;
}

}  // namespace poynting
