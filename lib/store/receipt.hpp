#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "record/sink.hpp"
#include "store/folder.hpp"
#include "store/recipe.hpp"

namespace poynting {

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
  std::optional<Time> time = {};
  /// Hashes of the settings of each kind of run that has wanted this result, first that of the one that made
  /// it.
  std::vector<std::uint64_t> requests = {};
  /// Format 1 has no time and no requests. Its inputs are fingerprints of whole records, held in
  /// recipe.given.
  int format = kStateFormat;

  bool serves(std::uint64_t request) const {
    return std::count(requests.begin(), requests.end(), request) > 0;
  }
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
