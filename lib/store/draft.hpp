#pragma once

#include <set>

#include "store/receipt.hpp"

namespace poynting {

/// What a commit may replace.
struct OverwritePolicy {
  bool force = false;
  /// The device and inode of every input file. Not even --force replaces these.
  std::set<std::pair<std::uint64_t, std::uint64_t>> inputs;
};

/// What becomes of a result that had the name.
enum class OldResult { Replace, Withdraw };

/// The files of one record on their way to their final names. The caller holds the record's lock.
/// A draft that is not committed leaves nothing behind.
class Draft : public RecordSink {
 public:
  Draft(const OutputFolder& folder, std::string record, std::string maker, const OverwritePolicy& policy);
  ~Draft() override;
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  const std::string& record() const override { return record_; }
  /// Where to write the file that will get this name. Throws if something that must be kept has the name.
  std::string begin_file(const std::string& name) override;
  void end_file(const std::string& name, std::uint64_t digest) override;
  void add_warnings(const std::set<std::string>& warnings) override {
    warnings_.insert(warnings.begin(), warnings.end());
  }
  /// Whether nothing that must be kept has this name.
  bool may_write(const std::string& name) const;
  bool has_file(const std::string& name) const {
    return std::any_of(files_.begin(), files_.end(),
                       [&](const StoredFile& file) { return file.name == name; });
  }
  const std::optional<Receipt>& old() const { return old_; }
  const std::set<std::string>& warnings() const { return warnings_; }
  /// For a file that is not FITS, whose digest is a hash.
  void end_file(const std::string& name);
  void add_file(const std::string& name, std::string_view contents);

  /// Makes the files durable, then gives them their names. A crash at any point leaves a record that is
  /// either whole or not counted as done, and never mixes old files with new ones.
  void commit(Receipt receipt, OldResult old);

 private:
  std::string part(const std::string& name) const {
    return drafts_ + "/" + name.substr(name.find('/') + 1) + ".part";
  }
  void require_replaceable(const std::string& name) const;

  const OutputFolder& folder_;
  std::string record_;
  std::string maker_;
  const OverwritePolicy& policy_;
  std::string drafts_;
  std::optional<Receipt> old_;
  std::map<std::string_view, const StoredFile*> old_files_;  ///< A survey's report has thousands.
  std::vector<StoredFile> files_;
  std::set<std::string> warnings_;
};

}  // namespace poynting
