#include "store/withdrawn.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "record/names.hpp"
#include "record/search.hpp"

namespace poynting {
namespace {

namespace fs = std::filesystem;

constexpr const char* kReceipt = "/receipt.json";

/// The first of RECORD, RECORD.2 and so on that holds none of these files.
std::string free_place(const OutputFolder& folder, const std::string& record,
                       const std::vector<std::string>& names) {
  for (int number = 1;; ++number) {
    std::string place = fmt::format("{}/{}{}", folder.file(kWithdrawn), record,
                                    number == 1 ? "" : fmt::format(".{}", number));
    const auto is_there = [&](const std::string& name) {
      return status_of(place + "/" + file_name(name)).has_value();
    };
    if (!status_of(place + kReceipt) && std::none_of(names.begin(), names.end(), is_there)) return place;
  }
}

}  // namespace

void withdraw(const OutputFolder& folder, const std::string& record, const Receipt& receipt,
              const OverwritePolicy& policy) {
  std::vector<std::string> names;
  for (const StoredFile& file : receipt.files) {
    const auto status = status_of(folder.file(file.name));
    if (status && status->is_regular && !policy.inputs.contains(status->identity)) names.push_back(file.name);
  }
  const std::string place = free_place(folder, record, names);
  make_folder(place);
  for (const std::string& name : names) move_file(folder.file(name), place + "/" + file_name(name));
  for (const std::string& changed : {place, folder.file(kWithdrawn), folder.path()}) sync_folder(changed);
  move_file(folder.state_file(receipt_file(record)), place + kReceipt);
}

std::set<std::string> withdrawn_records(const OutputFolder& folder) {
  std::set<std::string> records;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder.file(kWithdrawn), ignored)) {
    const std::string name = entry.path().filename();
    if (name.ends_with("_TAI") && !status_of(folder.state_file(receipt_file(name)))) records.insert(name);
  }
  return records;
}

}  // namespace poynting
