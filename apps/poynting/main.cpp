#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "base/platform.hpp"
#include "base/thread_pool.hpp"
#include "commands.hpp"
#include "parser.hpp"
#include "shared_options.hpp"

namespace {

/// A second signal ends the process at once, which is safe at any point.
void on_signal(int number) {
  if (poynting::stop_reason() != 0) _exit(poynting::kSignalExit + number);
  poynting::request_stop(number);
}

void handle_signals() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // Under nohup.
  // These two then show as errors of the write that caused them.
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
}

}  // namespace

int main(int argc, char** argv) {
  using namespace poynting;
  handle_signals();
  reuse_freed_memory();
  // HDF5's flock fails on some file systems, and no other process opens a draft. It reads this as it starts.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  Invocation call;
  try {
    const std::vector<Command> commands = all_commands();
    const Command* command = parse_command_line(commands, words, call);
    if (command == nullptr) return 0;
    interpret(*command, call);
    return command->run(call);
  } catch (...) {
    const Outcome outcome = ended_by_exception();
    if (std::find(words.begin(), words.end(), "--json") != words.end())
      std::fputs(summary_json(call.command, outcome).c_str(), stdout);
    return outcome.exit_code;
  }
}
