#pragma once

#include "catalog/catalog.hpp"
#include "settings/batch_options.hpp"
#include "settings/settings.hpp"
#include "store/draft.hpp"
#include "store/index.hpp"

namespace poynting {

enum class InputKind {
  Records,
  RecordsOrMap,  ///< A single file of any name counts as a map of Br.
  Runs,          ///< Records, where each folder's results may be a run of their own.
  None,
};

/// The input files of a run, and what is known of each.
class Discovery {
 public:
  /// Finds the files, and opens none.
  Discovery(const BatchOptions& options, const Settings& settings, InputKind kind);

  bool found_nothing() const {
    return found_.empty() && settings_.listed_records.empty() && withdrawn_.empty();
  }
  /// The records that earlier stages have withdrawn from the input folders.
  const std::set<std::string>& withdrawn() const { return withdrawn_; }
  /// Inputs that are missing or cannot be searched.
  const std::vector<std::string>& problems() const { return problems_; }

  /// Empty unless an input folder holds a file that is not FITS.
  const std::string& other_file() const { return other_file_; }

  /// Learns what each file is, from the folder's index where it can.
  void describe(const OutputFolder* folder);
  /// Sorts the files as they are now known. A catalog is valid until the next call to mark_unusable().
  Catalog catalog() const;
  Catalog model() const { return Catalog(model_files_); }
  /// Takes a file out of use. False if it already was, or is not an input.
  bool mark_unusable(const FileError& error);
  Index& index() { return index_; }
  void save_index();
  /// A stage may write into its input folder, so only the families that it reads count as its inputs.
  OverwritePolicy overwrite_policy(const SegmentList& reads) const;

 private:
  void add_listed_records();

  const BatchOptions& options_;
  const Settings& settings_;
  InputKind kind_;
  const OutputFolder* folder_ = nullptr;
  std::vector<FoundFile> found_;
  std::vector<FoundFile> found_model_;
  std::vector<std::string> problems_;
  std::string other_file_;
  std::set<std::string> withdrawn_;
  std::vector<InputFile> files_;
  std::vector<InputFile> model_files_;
  Index index_;
};

}  // namespace poynting
