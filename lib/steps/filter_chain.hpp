#pragma once

#include "steps/record_caches.hpp"

namespace poynting {

/// Passes the records of one series through the filters that act on it. Safe to share among threads.
class FilterChain {
 public:
  /// Where the chain's records come from.
  class Reader {
   public:
    virtual ~Reader() = default;
    virtual InputRecord read(const Record& record) const = 0;
    virtual const std::string& path_of(const Record& record) const = 0;
    virtual std::optional<double> given_bias(const Record& record) const = 0;
  };

  /// All of these outlive it.
  FilterChain(const Series& series, const Timeline& records, const SeriesTraits& traits,
              const Settings& settings, const Reader& reader, RecordCaches& caches);

  Steps steps() const;
  /// Whether each record draws on so many others that only the order of time keeps them from being read
  /// twice.
  bool looks_far() const { return held().remapped > 0; }
  /// Whether a record's Br is just that of its own file.
  bool keeps_br() const {
    return std::all_of(links_.begin(), links_.end(),
                       [](const Link& link) { return link.filter->step.kind.empty(); });
  }

  /// The records that record k is made from.
  struct Sources {
    std::set<int> whole;  ///< With all their parts.
    std::set<int> field;  ///< At least their B. These include the others.
  };
  Sources sources(int k) const;

  /// How many records its caches hold for one task.
  struct Held {
    int observed = 1;
    int remapped = 0;
  };
  Held held() const;

  /// Record k after all filters.
  InputRecord make(int k) const { return make(links_.size(), k); }

  /// Reads the records around k if need be. Without a filter that judges, every record is good.
  Verdict verdict(int k) const;
  /// What this run or an earlier one has found against record k. It reads nothing.
  Verdict known_verdict(int k) const;

 private:
  struct Link {
    const Filter* filter;
    Reach reach;
    bool on_observations;  ///< Whether its input is not yet remapped.
    WindowCache* cache;    ///< Of its input. Null if it looks at no neighbour.
    int held;
  };

  /// After so many filters.
  InputRecord make(std::size_t count, int k) const;
  SharedRecord input_of(std::size_t link, int k) const;
  FilterInput window_of(std::size_t link, int k) const;
  /// Without the outliers, and without what lies beyond a step.
  std::vector<std::size_t> trusted_among(const std::vector<int>& window, int k) const;
  std::uint64_t verdict_key(int k) const;

  const Series& series_;
  const Timeline& records_;
  const Settings& settings_;
  const Reader& reader_;
  RecordCaches& caches_;
  std::vector<Link> links_;
  std::optional<std::size_t> judge_;  ///< Its place among the links.
  std::vector<std::uint64_t>
      record_keys_;  ///< Of each record's files and of how they are read, if there is a judge.
};

}  // namespace poynting
