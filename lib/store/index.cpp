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
#include "store/state_json.hpp"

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
      .add(file.member && file.member->unpacked ? file.path : "")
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

/// Calls visit(name, field) for all that the index stores of a file. Both directions go through this one
/// list.
template <class Visit>
void for_each_field(Description& about, Visit visit) {
  visit("segment", about.segment);
  visit("as_lone_map", about.as_lone_map);
  visit("instrument", about.instrument);
  visit("evidence", about.evidence);
  visit("reason", about.reason);
  visit("near_miss", about.near_miss);
  visit("variant", about.variant);
  visit("number", about.number);
  visit("harp", about.harp);
  visit("time", about.time);
  visit("quality", about.quality);
  visit("field_quality", about.field_quality);
  visit("rows", about.shape.rows);
  visit("cols", about.shape.cols);
  visit("revision", about.revision);
  visit("problem", about.problem);
  visit("blank", about.blank);
  visit("flat", about.flat);
  visit("has_added_words", about.has_added_words);
  visit("version", about.version);
  visit("settings", about.settings);
  visit("start", about.start);
}

json stored_form(const SegmentInfo* segment) { return place_of(segment, known_segments()); }
json stored_form(const Instrument* instrument) { return place_of(instrument, instruments()); }
json stored_form(std::optional<Time> time) { return time ? json(time->microseconds) : json(); }
json stored_form(const auto& value) { return value; }

void restore(const json& value, const SegmentInfo*& segment) { segment = item_at(value, known_segments()); }
void restore(const json& value, const Instrument*& instrument) { instrument = item_at(value, instruments()); }
void restore(const json& value, std::optional<Time>& time) {
  time = value.is_null() ? std::nullopt : std::optional(Time{value});
}
void restore(const json& value, auto& field) { value.get_to(field); }

}  // namespace

void Index::load(const OutputFolder& folder) {
  const std::string text = folder.read_state(kIndexFile);
  try {
    const json stored = parse_state(text, "recalled", 3);
    if (stored.at("format") != kStateFormat || stored.at("build") != build_name()) return;
    // The file names its columns once, since an object for each row would take twice the room.
    std::map<std::string, std::size_t, std::less<>> columns;
    for (const json& name : stored.at("fields")) columns.emplace(name, columns.size());
    for (const json& row : stored.at("files")) {
      const auto field = [&](std::string_view name) -> const json& {
        const auto column = columns.find(name);
        return row.at(column != columns.end() ? column->second : row.size());
      };
      Entry& entry = entries_[field("key")];
      if (!field("content").is_null()) entry.content = field("content").get<std::uint64_t>();
      for_each_field(entry.about, [&](std::string_view name, auto& value) { restore(field(name), value); });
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
  found->second.about.blank = file.about.blank;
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
  const std::uint64_t key = key_of_files(files);
  if (auto known = remembered(key)) return *known;
  std::vector<double> values = compute();
  remember(key, values);
  return values;
}

std::uint64_t Index::key_of_files(const std::vector<const InputFile*>& files) {
  Hash key;
  for (const InputFile* file : files) key.add(key_of(*file));
  return key.value();
}

void Index::remember(std::uint64_t key, std::vector<double> values) {
  const std::lock_guard lock(mutex_);
  recalled_[key] = std::move(values);
  recalled_now_.insert(key);
  changed_ = true;
}

std::optional<std::vector<double>> Index::remembered(std::uint64_t key) {
  const std::lock_guard lock(mutex_);
  const auto found = recalled_.find(key);
  if (found == recalled_.end()) return {};
  recalled_now_.insert(key);
  return found->second;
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
  json fields{"key", "content"};
  Description any;
  for_each_field(any, [&](const char* name, const auto& /*value*/) { fields.push_back(name); });
  for (auto& [key, entry] : entries_) {
    if (prune && !entry.seen) continue;
    json row{key, entry.content ? json(*entry.content) : json()};
    for_each_field(entry.about,
                   [&](const char* /*name*/, const auto& value) { row.push_back(stored_form(value)); });
    rows += (rows.empty() ? "\n" : ",\n") + row.dump(-1, ' ', true, json::error_handler_t::replace);
  }
  folder.write_state(kIndexFile, "{\"format\":" + std::to_string(kStateFormat) + ",\"build\":" +
                                     json(build_name()).dump() + ",\"recalled\":" + json(recalled_).dump() +
                                     ",\"fields\":" + fields.dump() + ",\"files\":[" + rows + "]}\n");
  changed_ = false;
}

}  // namespace poynting
