#include "steps/filter_chain.hpp"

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
    : series_(series), records_(records), settings_(settings), reader_(reader) {
  bool on_observations = traits.observed;
  for (std::size_t n = 0; n < filters().size(); ++n) {
    const Filter* filter = filters()[n];
    const std::optional<Reach> reach = filter->reach(settings, traits);
    if (!reach) continue;
    const int held = widest_window(*reach, records);
    links_.push_back({filter, *reach, on_observations, held > 1 ? &caches.filter_inputs[n] : nullptr, held});
    on_observations = on_observations && &filter->step != &kPrep;
  }
  for (const Link& link : links_) {
    if (link.cache != nullptr) link.cache->window = std::max(link.cache->window, link.held);
  }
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
  // The newest record is the one that no other thread is already reading. But where earlier filters have
  // windows of their own, only the order of time keeps those from being read twice.
  const bool newest_first = std::none_of(links_.begin(), links_.begin() + static_cast<std::ptrdiff_t>(link),
                                         [](const Link& earlier) { return earlier.cache != nullptr; });
  for (std::size_t count = 0; count < window.size(); ++count) {
    const std::size_t n = newest_first ? window.size() - 1 - count : count;
    records[n] = input_of(link, window[n]);
  }
  const auto middle = static_cast<std::size_t>(std::find(window.begin(), window.end(), k) - window.begin());
  const Record& own = records_[k];
  return {settings_,
          std::move(records),
          middle,
          label_of(series_, own),
          reader_.path_of(own),
          reader_.given_bias(own)};
}

InputRecord FilterChain::make(std::size_t count, int k) const {
  if (count == 0) return reader_.read(records_[k]);
  const Filter& filter = *links_[count - 1].filter;
  const FilterInput input = window_of(count - 1, k);
  // What an earlier command has cleaned is not cleaned twice.
  const auto& done = input.own().info.provenance.steps;
  if (!filter.step.kind.empty() && !input.own().observation &&
      std::any_of(done.begin(), done.end(), [&](const Step& step) { return step.kind == filter.step.kind; }))
    return input.own();
  InputRecord record = filter.apply(input);
  if (!filter.step.kind.empty()) record.info.provenance.steps.push_back(filter.step.provenance(settings_));
  return record;
}

}  // namespace poynting
