#include "store/receipt.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/error.hpp"

#include "base/hash.hpp"
#include "fits/integrity.hpp"
#include "record/search.hpp"

namespace poynting {

using nlohmann::json;

std::uint64_t Recipe::digest() const {
  Hash hash;
  for (const auto& [time, fingerprint] : inputs) hash.add(time.microseconds).add(fingerprint);
  return hash.add(settings).value();
}

bool Recipe::satisfies(const Recipe& wanted, std::optional<Time> earliest) const {
  if (maker != wanted.maker || settings != wanted.settings || (wanted.extras != 0 && extras != wanted.extras))
    return false;
  const bool cleared_out = earliest && !inputs.empty() && inputs.begin()->first < *earliest;
  return cleared_out ? std::includes(inputs.begin(), inputs.end(), wanted.inputs.begin(), wanted.inputs.end())
                     : inputs == wanted.inputs;
}

std::string receipt_file(const std::string& record) { return "receipts/" + record + ".json"; }

std::string format_receipt(const Receipt& receipt) {
  const Recipe& recipe = receipt.recipe;
  json stored{{"format", kStateFormat},    {"maker", recipe.maker},   {"settings", recipe.settings},
              {"extras", recipe.extras},   {"inputs", json::array()}, {"files", json::array()},
              {"figures", receipt.metrics}};
  for (const auto& [time, fingerprint] : recipe.inputs)
    stored["inputs"].push_back({time.microseconds, fingerprint});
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
    const json stored = json::parse(text);
    Receipt receipt{{stored.at("maker"), stored.at("settings"), stored.at("extras"), {}}, {}, {}, {}};
    for (const json& input : stored.at("inputs")) receipt.recipe.add_input(Time{input.at(0)}, input.at(1));
    for (const json& file : stored.at("files")) {
      receipt.files.push_back({file.at(0), file.at(1), file.at(2), file.at(3)});
      if (receipt.files.back().name.find('/') != std::string::npos) return {};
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
