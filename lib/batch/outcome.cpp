#include "batch/outcome.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "batch/log.hpp"
#include "store/withdrawn.hpp"

namespace poynting {
namespace {

const char* name_of(Status status) {
  switch (status) {
    case Status::Written:
      return "written";
    case Status::UpToDate:
      return "up_to_date";
    case Status::Checked:
      return "checked";
    case Status::Planned:
      return "planned";
    default:
      return "failed";
  }
}

/// Those of the plan in their order, then those that came up in the work or in earlier runs of it.
std::vector<std::string> all_warnings(const Outcome& outcome) {
  std::set<std::string> later = logged_warnings();
  for (const Result& result : outcome.results) later.insert(result.warnings.begin(), result.warnings.end());
  for (const std::string& warning : outcome.warnings) later.erase(warning);
  std::vector<std::string> all = outcome.warnings;
  all.insert(all.end(), later.begin(), later.end());
  return all;
}

/// With the errors and warnings that are about no one record.
std::vector<Trouble> all_problems(const Outcome& outcome) {
  std::vector<Trouble> all = outcome.problems;
  std::set<std::string> listed;
  for (const Trouble& problem : all) listed.insert(problem.message);
  for (const bool is_error : {true, false}) {
    for (const std::string& message : is_error ? outcome.errors : all_warnings(outcome)) {
      if (listed.insert(message).second) all.push_back({is_error, message});
    }
  }
  return all;
}

}  // namespace

int Outcome::count(Status status) const {
  return static_cast<int>(std::count_if(results.begin(), results.end(),
                                        [&](const Result& result) { return result.status == status; }));
}

int Outcome::failures() const {
  std::set<std::string> left(errors.begin(), errors.end());
  for (const Result& result : results) left.erase(result.message);
  std::set<std::pair<std::optional<int>, Time>> records;
  for (const Trouble& problem : problems) {
    if (problem.time && left.erase(problem.message) > 0) records.emplace(problem.region, *problem.time);
  }
  return count(Status::Failed) + static_cast<int>(records.size() + left.size());
}

Outcome ended_by(ExitCode code, const std::string& error, Outcome so_far) {
  log_error(error);
  so_far.errors.push_back(error);
  so_far.exit_code = static_cast<int>(code);
  return so_far;
}

Outcome ended_by_exception(Outcome so_far) {
  try {
    throw;
  } catch (const Stopped&) {
    log_warning("stopped by a signal; finished records are kept, and the same command does the rest");
    so_far.exit_code = kSignalExit + stop_reason();
    return so_far;
  } catch (const UsageError& error) {
    return ended_by(ExitCode::Usage, error.what(), std::move(so_far));
  } catch (const Error& error) {
    return ended_by(ExitCode::NothingDone, error.what(), std::move(so_far));
  } catch (const std::bad_alloc&) {
    return ended_by(ExitCode::NothingDone, "out of memory; lower -j, or raise the limit", std::move(so_far));
  } catch (const std::exception& error) {
    return ended_by(ExitCode::Internal, fmt::format("internal error: {}; please report it", error.what()),
                    std::move(so_far));
  }
}

std::string summary_json(const std::string& command, const Outcome& outcome) {
  using Json = nlohmann::ordered_json;
  Json summary{{"format", 1}, {"command", command}, {"exit_code", outcome.exit_code}};
  for (const Status status :
       {Status::Written, Status::UpToDate, Status::Checked, Status::Planned, Status::Failed}) {
    summary[name_of(status)] = outcome.count(status);
  }
  summary["failed"] = outcome.failures();
  summary["skipped"] = outcome.skipped;
  summary["bytes_needed"] = std::llround(outcome.bytes_needed);
  summary["warnings"] = all_warnings(outcome);
  summary["errors"] = outcome.errors;
  summary["problems"] = Json::array();
  for (const Trouble& problem : all_problems(outcome))
    summary["problems"].push_back({{"severity", problem.is_error ? "error" : "warning"},
                                   {"region", problem.region ? Json(*problem.region) : Json()},
                                   {"time", problem.time ? Json(jsoc_time(*problem.time)) : Json()},
                                   {"message", problem.message}});
  summary["withdrawn"] = Json::array();
  for (const auto& [name, reason] : outcome.withdrawn)
    summary["withdrawn"].push_back({{"name", name}, {"reason", reason}});
  summary["records"] = Json::array();
  for (const Result& result : outcome.results) {
    Json record{{"name", result.name}, {"status", name_of(result.status)}};
    if (!result.message.empty()) record["message"] = result.message;
    if (!result.warnings.empty()) record["warnings"] = result.warnings;
    for (const auto& [key, value] : result.metrics) {
      const bool is_count = value == std::round(value) && std::abs(value) < 0x1p53;
      record[key] = is_count ? Json(std::llround(value)) : Json(value);
    }
    summary["records"].push_back(std::move(record));
  }
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string dry_run_text(const Outcome& outcome) {
  std::string text;
  for (const Result& result : outcome.results) {
    if (result.status == Status::Planned) text += "would do " + result.name + "\n";
  }
  for (const auto& [name, reason] : outcome.withdrawn)
    text += fmt::format("would move {} to {}: {}\n", name, kWithdrawn, reason);
  return text + fmt::format("{} to do, which need about {} of disk space; {} up to date\n",
                            outcome.count(Status::Planned), readable_size(outcome.bytes_needed),
                            outcome.count(Status::UpToDate));
}

}  // namespace poynting
