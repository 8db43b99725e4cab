#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "fits/time.hpp"
#include "record/sink.hpp"
#include "store/folder.hpp"

namespace poynting {

/// All that an output depends on.
struct Recipe {
  std::string maker;  ///< The stage that writes it.
  std::uint64_t settings = 0;
  /// Of the settings for files that are added on request and change no others. 0 if none are asked for.
  std::uint64_t extras = 0;
  /// The time of each input record, and a fingerprint of what is read from it.
  std::set<std::pair<Time, std::uint64_t>> inputs;

  void add_input(Time time, std::uint64_t fingerprint) { inputs.emplace(time, fingerprint); }
  /// A fingerprint of the settings and the inputs.
  std::uint64_t digest() const;
  /// Whether an output made by this recipe will do for `wanted`. One that used records from before
  /// `earliest`, which have since been cleared out of the input, is better than what could be made now, and
  /// stands.
  bool satisfies(const Recipe& wanted, std::optional<Time> earliest) const;
};

struct StoredFile {
  std::string name;
  std::int64_t size = 0;
  std::int64_t modified = 0;
  std::uint64_t digest = 0;  ///< DATASUM for a FITS file, and a hash for others.
};

/// The proof that a record was committed.
struct Receipt {
  Recipe recipe;
  std::vector<StoredFile> files;
  Metrics metrics;
  /// The T_REC of the two records, for the output of a pair.
  std::optional<std::pair<Time, Time>> pair;
  std::set<std::string> warnings = {};
};

std::string receipt_file(const std::string& record);
std::string format_receipt(const Receipt& receipt);
/// Empty if there is none, or if it is damaged.
std::optional<Receipt> read_receipt(const OutputFolder& folder, const std::string& record);
/// The records that have a receipt.
std::vector<std::string> committed_records(const OutputFolder& folder);

enum class FileState {
  Untouched,
  Copied,  ///< The contents are the same, but the time of modification is not.
  Altered,
  Missing,
};
FileState state_of(const OutputFolder& folder, const StoredFile& file);

}  // namespace poynting
