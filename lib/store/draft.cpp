#include "store/draft.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include "base/error.hpp"
#include "fits/reader.hpp"
#include "fits/writer.hpp"
#include "record/search.hpp"
#include "store/withdrawn.hpp"

namespace poynting {
namespace {

namespace fs = std::filesystem;

void remove_file(const std::string& path) {
  if (std::remove(path.c_str()) != 0 && errno != ENOENT) fail_output(path, errno);
}

bool is_unaltered(const OutputFolder& folder, const StoredFile& file) {
  const FileState state = state_of(folder, file);
  return state == FileState::Untouched || state == FileState::Copied;
}

bool is_input(const std::string& path, const OverwritePolicy& policy) {
  const auto status = status_of(path);
  return status && policy.inputs.contains(status->identity);
}

/// Looks only at the first block, so that a file of ours that was cut short still counts as ours.
bool bears_our_name(const std::string& path) {
  try {
    std::string block(kBlockBytes, ' ');
    InputStream(path).read(block.data(), kBlockBytes);
    return Header::parse(block).text("CREATOR") == kCreator;
  } catch (const FileError&) {
    return false;
  }
}

void remove_unaltered(const OutputFolder& folder, const Receipt& receipt, const OverwritePolicy& policy) {
  for (const StoredFile& file : receipt.files) {
    const std::string path = folder.file(file.name);
    if (is_unaltered(folder, file) && !is_input(path, policy)) remove_file(path);
  }
}

}  // namespace

Draft::Draft(const OutputFolder& folder, std::string record, std::string maker, const OverwritePolicy& policy)
    : folder_(folder),
      record_(std::move(record)),
      maker_(std::move(maker)),
      policy_(policy),
      drafts_(folder.draft_path(record_)),
      old_(read_receipt(folder, record_)) {
  if (old_) {
    for (const StoredFile& file : old_->files) old_files_[file.name] = &file;
  }
  std::error_code error;
  fs::create_directory(drafts_, error);
  if (error) fail_output(folder.path(), error.value());
}

Draft::~Draft() {
  std::error_code ignored;
  fs::remove_all(drafts_, ignored);
}

void Draft::require_replaceable(const std::string& name) const {
  const std::string path = folder_.file(name);
  const auto status = status_of(path);
  if (!status) return;
  if (is_input(path, policy_))
    throw OutputError("{} is an input, and inputs are never replaced; choose another folder with -o", path);
  if (status->is_folder) throw DataError("{} is a folder, where a file must go; move it away", path);
  if (policy_.force) return;
  if (old_ && old_->recipe.maker != maker_) {
    throw DataError(
        "{} was written by 'poynting {}'; choose another folder with -o, or replace it with --force", path,
        old_->recipe.maker);
  }
  const auto listed = old_files_.find(name);
  if ((listed != old_files_.end() && (status->size == 0 || is_unaltered(folder_, *listed->second))) ||
      (status->is_regular && bears_our_name(path)))
    return;
  throw DataError("{} exists, and poynting did not write it; move it away, or replace it with --force", path);
}

bool Draft::may_write(const std::string& name) const {
  try {
    require_replaceable(name);
    return true;
  } catch (const DataError&) {
    return false;
  }
}

std::string Draft::begin_file(const std::string& name) {
  require_replaceable(name);
  return part(name);
}

void Draft::end_file(const std::string& name, std::uint64_t digest) {
  files_.push_back({name, 0, 0, digest});
}

void Draft::add_file(const std::string& name, std::string_view contents) {
  Descriptor file(begin_file(name), O_WRONLY | O_CREAT | O_TRUNC);
  file.write_at(0, contents);
  file.close();
  end_file(name);
}

void Draft::end_file(const std::string& name) { end_file(name, content_fingerprint(part(name))); }

void Draft::commit(Receipt receipt, OldResult old) {
  for (StoredFile& file : files_) {
    Descriptor(part(file.name), O_WRONLY).sync_and_close();
    const auto status = status_of(part(file.name));
    if (!status) fail_output(part(file.name), errno);
    file.size = status->size;
    file.modified = status->modified;
  }
  receipt.files = files_;
  receipt.warnings = warnings_;
  Descriptor proof(part("receipt"), O_WRONLY | O_CREAT | O_TRUNC);
  proof.write_at(0, format_receipt(receipt));
  proof.sync_and_close();

  std::set<std::string> folders;
  for (const StoredFile& file : files_) folders.insert(fs::path(folder_.file(file.name)).parent_path());
  for (const std::string& path : folders) make_folder(path);
  folders.insert(folder_.path());

  // From here on nothing needs space. The receipt goes first: it counts only once every file that it lists is
  // there.
  for (const StoredFile& file : files_) require_replaceable(file.name);
  if (old_ && old == OldResult::Withdraw) withdraw(folder_, record_, *old_, policy_);
  if (old_ && old == OldResult::Replace) remove_unaltered(folder_, *old_, policy_);
  for (const StoredFile& file : files_) remove_file(folder_.file(file.name));
  move_file(part("receipt"), folder_.state_file(receipt_file(record_)));
  sync_folder(folder_.state_file("receipts"));
  // The first file comes last, so a reader that starts from it finds the others there.
  for (auto file = files_.rbegin(); file != files_.rend(); ++file)
    move_file(part(file->name), folder_.file(file->name));
  for (const std::string& path : folders) sync_folder(path);
}

}  // namespace poynting
