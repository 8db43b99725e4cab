#include "store/index.hpp"

#include <chrono>
#include <nlohmann/json.hpp>
#include <thread>

#include "base/hash.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"
#include "base/version.hpp"
#include "fits/integrity.hpp"
#include "store/folder.hpp"

namespace poynting {
namespace {

using nlohmann::json;

constexpr const char* kIndexFile = "index.json";

std::uint64_t key_of(const FoundFile& file) {
  const std::string_view name = std::string_view(file.path).substr(file.path.rfind('/') + 1);
  return Hash()
      .add(name)
      .add(file.status.identity.second)
      .add(file.member ? file.member->offset : 0)
      .add(file.status.size)
      .add(file.status.modified)
      .add(file.status.changed)
      .value();
}

/// A file that changes twice within one tick of its file system's clock keeps its key. Once the tick is over,
/// what is read belongs to that key for good.
void outlast_tick(const FileStatus& status) {
  using namespace std::chrono;
  const nanoseconds tick = status.changed % 1000000000 == 0 ? milliseconds(1100) : milliseconds(11);
  const nanoseconds age = system_clock::now().time_since_epoch() - nanoseconds(status.changed);
  if (age >= nanoseconds::zero()) std::this_thread::sleep_for(tick - age);
}

template <class T>
json place_of(const T* item, const std::vector<const T*>& all) {
  return item == nullptr ? -1 : std::find(all.begin(), all.end(), item) - all.begin();
}

template <class T>
const T* item_at(const json& place, const std::vector<const T*>& all) {
  return place == -1 ? nullptr : all.at(place.get<std::size_t>());
}

/// Segments are stored by their place in the list of all, so an index is read only by the build that wrote
/// it.
std::string build_name() {
  return std::string(kVersion) + " " + source_revision() + " " + std::to_string(known_segments().size());
}

}  // namespace

void Index::load(const OutputFolder& folder) {
  try {
    const json stored = json::parse(folder.read_state(kIndexFile));
    if (stored.at("format") != kStateFormat || stored.at("build") != build_name()) return;
    for (const json& row : stored.at("files")) {
      const auto time = row.at(5).is_null() ? std::nullopt : std::optional(Time{row.at(5)});
      entries_[row.at(0)].about = {
          {item_at(row.at(1), known_segments()), item_at(row.at(2), known_segments()), row.at(13), row.at(14),
           row.at(15), row.at(16)},
          item_at(row.at(12), instruments()),
          row.at(3),
          row.at(4),
          time,
          row.at(6),
          {row.at(7), row.at(8)},
          row.at(9),
          row.at(10),
          row.at(11),
          false,
          false,
          row.at(17)};
      if (!row.at(18).is_null()) entries_[row.at(0)].content = row.at(18).get<std::uint64_t>();
    }
    stored.at("recalled").get_to(recalled_);
  } catch (const std::exception&) {
    entries_.clear();
  }
}

std::vector<InputFile> Index::describe_all(std::vector<FoundFile> files) {
  std::vector<InputFile> result;
  result.reserve(files.size());
  std::vector<std::size_t> unknown;
  for (FoundFile& file : files) {
    const auto found = entries_.find(key_of(file));
    if (found == entries_.end()) unknown.push_back(result.size());
    if (found != entries_.end()) found->second.seen = true;
    result.push_back({std::move(file), found == entries_.end() ? Description{} : found->second.about});
  }
  if (unknown.empty()) return result;

  parallel_for(static_cast<int>(unknown.size()),
               [&](int k) { result[unknown[k]].about = describe(result[unknown[k]]); });
  for (const std::size_t k : unknown) {
    if (result[k].about.passing) continue;
    entries_[key_of(result[k])] = {result[k].about, {}, true};
    changed_ = true;
  }
  return result;
}

void Index::update(const InputFile& file) {
  const auto found = entries_.find(key_of(file));
  if (file.about.passing || found == entries_.end()) return;
  found->second.about.problem = file.about.problem;
  found->second.about.version = file.about.version;
  changed_ = true;
}

std::uint64_t Index::content_of(const InputFile& file) {
  const auto found = entries_.find(key_of(file));
  std::unique_lock lock(mutex_);
  if (found != entries_.end() && found->second.content) return *found->second.content;
  lock.unlock();
  outlast_tick(file.status);
  const std::uint64_t content = content_hash(file);
  lock.lock();
  if (found != entries_.end()) found->second.content = content;
  changed_ = changed_ || found != entries_.end();
  return content;
}

std::vector<double> Index::recall(const std::vector<const InputFile*>& files,
                                  const std::function<std::vector<double>()>& compute) {
  Hash key;
  for (const InputFile* file : files) key.add(key_of(*file));
  recalled_now_.insert(key.value());
  if (!recalled_.contains(key.value())) {
    recalled_.emplace(key.value(), compute());
    changed_ = true;
  }
  return recalled_.at(key.value());
}

void Index::save(const OutputFolder& folder) {
  if (!changed_) return;
  // Other commands may share the folder, so their entries stay until they far outnumber those in use.
  const auto in_use =
      std::count_if(entries_.begin(), entries_.end(), [](const auto& entry) { return entry.second.seen; });
  const bool prune = static_cast<std::ptrdiff_t>(entries_.size()) > 4 * in_use + 50000;
  if (recalled_.size() > 1000)
    std::erase_if(recalled_, [&](const auto& entry) { return !recalled_now_.contains(entry.first); });
  std::string rows;
  for (const auto& [key, entry] : entries_) {
    if (prune && !entry.seen) continue;
    const Description& about = entry.about;
    const json row{key,
                   place_of(about.segment, known_segments()),
                   place_of(about.as_lone_map, known_segments()),
                   about.number,
                   about.harp,
                   about.time ? json(about.time->microseconds) : json(),
                   about.quality,
                   about.shape.rows,
                   about.shape.cols,
                   about.revision,
                   about.problem,
                   about.flat,
                   place_of(about.instrument, instruments()),
                   about.evidence,
                   about.reason,
                   about.near_miss,
                   about.variant,
                   about.version,
                   entry.content ? json(*entry.content) : json()};
    rows += (rows.empty() ? "\n" : ",\n") + row.dump(-1, ' ', true, json::error_handler_t::replace);
  }
  folder.write_state(
      kIndexFile, "{\"format\":" + std::to_string(kStateFormat) + ",\"build\":" + json(build_name()).dump() +
                      ",\"recalled\":" + json(recalled_).dump() + ",\"files\":[" + rows + "]}\n");
  changed_ = false;
}

}  // namespace poynting
