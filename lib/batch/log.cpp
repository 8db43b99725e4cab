#include "batch/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <unistd.h>

#include <cstdio>
#include <map>
#include <memory>
#include <mutex>
#include <unordered_set>
#include <utility>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "record/like_warnings.hpp"

namespace poynting {
namespace {

struct Log {
  Log() { logger.set_pattern("%v"); }

  std::mutex mutex;
  spdlog::logger logger{"poynting", std::make_shared<spdlog::sinks::stderr_sink_st>()};
  bool shows_status = false;
  std::string status;
  std::unordered_set<std::uint64_t> said;
  std::set<std::string> warnings;
  std::map<int, std::vector<std::string>> waiting;  ///< By region.
};

Log& the_log() {
  static Log log;
  return log;
}

void draw(const std::string& status) { std::fputs(("\r\033[K" + status).c_str(), stderr); }

void say(spdlog::level::level_enum level, const char* prefix, const std::string& message) {
  Log& log = the_log();
  const std::lock_guard lock(log.mutex);
  if (level >= spdlog::level::warn && !log.said.insert(Hash().add(level).add(message).value()).second) return;
  if (!log.status.empty()) draw("");
  log.logger.log(level, spdlog::string_view_t(prefix + printable(message)));
  if (!log.status.empty()) draw(log.status);
}

}  // namespace

void start_log(Verbosity verbosity, const std::string& file) {
  Log& log = the_log();
  const std::lock_guard lock(log.mutex);
  log.logger.set_level(verbosity == Verbosity::Verbose ? spdlog::level::debug : spdlog::level::info);
  log.logger.flush_on(spdlog::level::debug);
  log.logger.set_error_handler(
      [](const std::string& /*cause*/) {});  // A full disk is reported where it matters.
  log.logger.sinks().resize(1);
  log.logger.sinks()[0]->set_level(verbosity == Verbosity::Quiet ? spdlog::level::err : spdlog::level::debug);
  log.shows_status = verbosity != Verbosity::Quiet && isatty(STDERR_FILENO) != 0;
  if (file.empty()) return;
  try {
    log.logger.sinks().push_back(std::make_shared<spdlog::sinks::basic_file_sink_st>(file));
    log.logger.sinks().back()->set_pattern("%Y-%m-%dT%H:%M:%S%z [%P] %v");
  } catch (const spdlog::spdlog_ex& error) {
    throw OutputError("{}; choose another file with --log", error.what());
  }
}

void always_show_status() {
  const std::lock_guard lock(the_log().mutex);
  the_log().shows_status = true;
}

void log_debug(const std::string& message) { say(spdlog::level::debug, "", message); }
void log_info(const std::string& message) { say(spdlog::level::info, "", message); }
void log_warning(const std::string& message) {
  say(spdlog::level::warn, "warning: ", message);
  const std::lock_guard lock(the_log().mutex);
  the_log().warnings.insert(message);
}

void log_record_warning(const std::string& message, std::optional<int> region) {
  Log& log = the_log();
  if (log.logger.should_log(spdlog::level::debug) || !time_named_in(message)) return log_warning(message);
  const std::lock_guard lock(log.mutex);
  if (log.warnings.insert(message).second) log.waiting[region.value_or(0)].push_back(message);
}

void flush_warnings() {
  std::unique_lock lock(the_log().mutex);
  const auto waiting = std::exchange(the_log().waiting, {});
  lock.unlock();
  for (const auto& [region, messages] : waiting) {
    for (const std::string& summary : once_for_each_kind(messages))
      say(spdlog::level::warn, "warning: ", summary);
  }
}
void log_error(const std::string& message) { say(spdlog::level::err, "error: ", message); }

std::set<std::string> logged_warnings() {
  Log& log = the_log();
  const std::lock_guard lock(log.mutex);
  return log.warnings;
}

void show_status(const std::string& line) {
  Log& log = the_log();
  const std::lock_guard lock(log.mutex);
  if (!log.shows_status) return;
  log.status = line;
  draw(line);
}

}  // namespace poynting
