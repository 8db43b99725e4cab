#include "store/receipt.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/integrity.hpp"
#include "record/search.hpp"
#include "store/state_json.hpp"

namespace poynting {

using nlohmann::json;

namespace {

/// A file lies in the output folder, or in a folder there that is named by a region's number, or in the
/// page's folder.
bool is_safe_name(std::string_view name) {
  const std::size_t slash = name.find('/');
  if (slash != std::string::npos && (is_digits(name.substr(0, slash)) || name.starts_with("page/")))
    name.remove_prefix(slash + 1);
  return !name.empty() && !name.starts_with('.') && name.find('/') == std::string::npos;
}

/// A row for each record: its series, its time, and the hash of each of its files.
json rows_of(const std::set<InputFingerprint>& inputs) {
  json rows = json::array();
  for (const InputFingerprint& input : inputs) {
    if (rows.empty() || rows.back()[0] != input.series || rows.back()[1] != input.time.microseconds)
      rows.push_back({input.series, input.time.microseconds, json::object()});
    rows.back()[2][input.segment] = input.content;
  }
  return rows;
}

Recipe recipe_in(const json& stored, int format) {
  Recipe recipe{stored.at("maker"), stored.at("settings"), stored.at("extras")};
  for (const json& row : stored.at(format == 1 ? "inputs" : "given"))
    recipe.given.emplace(Time{row.at(0)}, row.at(1));
  if (format == 1) return recipe;
  stored.at("revisions").get_to(recipe.revisions);
  for (const json& row : stored.at("inputs")) {
    for (const auto& [segment, content] : row.at(2).items())
      recipe.inputs.insert({row.at(0), Time{row.at(1)}, segment, content});
  }
  return recipe;
}

}  // namespace

std::string receipt_file(const std::string& record) { return "receipts/" + record + ".json"; }

std::string format_receipt(const Receipt& receipt) {
  const Recipe& recipe = receipt.recipe;
  json stored{{"format", kStateFormat},        {"maker", recipe.maker},
              {"settings", recipe.settings},   {"extras", recipe.extras},
              {"revisions", recipe.revisions}, {"inputs", rows_of(recipe.inputs)},
              {"given", json::array()},        {"requests", receipt.requests},
              {"files", json::array()},        {"figures", receipt.metrics}};
  for (const auto& [time, hash] : recipe.given) stored["given"].push_back({time.microseconds, hash});
  if (receipt.time) stored["time"] = receipt.time->microseconds;
  for (const StoredFile& file : receipt.files)
    stored["files"].push_back({file.name, file.size, file.modified, file.digest});
  if (receipt.pair) stored["pair"] = {receipt.pair->first.microseconds, receipt.pair->second.microseconds};
  if (!receipt.warnings.empty()) stored["warnings"] = receipt.warnings;
  return stored.dump(-1, ' ', false, json::error_handler_t::replace) + "\n";
}

std::optional<Receipt> read_receipt(const OutputFolder& folder, const std::string& record) {
  const std::string text = folder.read_state(receipt_file(record));
  if (text.empty()) return {};
  try {
    const json stored = parse_state(text, "figures", 1);
    Receipt receipt;
    receipt.format = stored.at("format");
    receipt.recipe = recipe_in(stored, receipt.format);
    receipt.requests = stored.value("requests", receipt.requests);
    if (stored.contains("time")) receipt.time = Time{stored.at("time")};
    for (const json& file : stored.at("files")) {
      receipt.files.push_back({file.at(0), file.at(1), file.at(2), file.at(3)});
      const std::string& name = receipt.files.back().name;
      if (!is_safe_name(name)) return {};
    }
    for (const auto& [key, value] : stored.at("figures").items())
      receipt.metrics[key] = value.is_null() ? NAN : value.get<double>();
    if (stored.contains("pair"))
      receipt.pair = {Time{stored.at("pair").at(0)}, Time{stored.at("pair").at(1)}};
    receipt.warnings = stored.value("warnings", receipt.warnings);
    return receipt;
  } catch (const json::exception&) {
    return {};
  }
}

std::vector<std::string> committed_records(const OutputFolder& folder) {
  std::vector<std::string> records;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder.state_file("receipts"), ignored)) {
    if (entry.path().extension() == ".json") records.push_back(entry.path().stem());
  }
  std::sort(records.begin(), records.end());
  return records;
}

FileState state_of(const OutputFolder& folder, const StoredFile& file) {
  const std::string path = folder.file(file.name);
  const auto status = status_of(path);
  if (!status) return FileState::Missing;
  if (status->size != file.size || !status->is_regular) return FileState::Altered;
  if (status->modified == file.modified) return FileState::Untouched;
  try {
    if (!file.name.ends_with(".fits"))
      return content_fingerprint(path) == file.digest ? FileState::Copied : FileState::Altered;
    const Integrity integrity = check_integrity(path);
    return integrity.datasum == file.digest && !integrity.header_edited ? FileState::Copied
                                                                        : FileState::Altered;
  } catch (const FileError&) {
    return FileState::Altered;
  }
}

}  // namespace poynting
