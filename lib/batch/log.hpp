#pragma once

#include <optional>
#include <set>
#include <string>

namespace poynting {

enum class Verbosity { Quiet, Normal, Verbose };

/// Messages go to stderr, and with times to `file`, if that is not empty. Quiet leaves only errors on stderr.
void start_log(Verbosity verbosity, const std::string& file);
/// Shows the status line even where the log is quiet, or is no terminal.
void always_show_status();

void log_debug(const std::string& message);
void log_info(const std::string& message);
/// These two say each message once.
void log_warning(const std::string& message);
/// For a warning that other records of the region may repeat. If it names a time, it waits for
/// flush_warnings(), which prints each kind once. With -v, all are printed at once.
void log_record_warning(const std::string& message, std::optional<int> region);
void flush_warnings();
void log_error(const std::string& message);

/// Every warning so far.
std::set<std::string> logged_warnings();

/// The line that stays below the messages on a terminal. An empty one removes it.
void show_status(const std::string& line);

}  // namespace poynting
