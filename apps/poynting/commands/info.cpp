#include "commands.hpp"

namespace poynting {
namespace {

int run_info(Invocation& call) {
  Listing listing;
  const Outcome outcome = run_stage(
      info_stage(call.arguments.has("--quick") ? Depth::Headers : Depth::Checksums, call.options, listing),
      call);
  if (listing.json.empty()) return conclude(outcome, call);
  print(call.arguments.has("--json") ? listing.json : listing.text);
  return outcome.exit_code;
}

}  // namespace

Command info_command() {
  return {"info",
          Command::Kind::Inspects,
          "Lists the records found, and their problems",
          "Shows each series with its segments, its cadence, its gaps and its damaged files. Names the "
          "instrument and the quantity of every file, or says why it is not used.",
          "poynting info sharps",
          {{"--quick", "", Arity::Flag, "Read only the headers. Checksums are then not checked."}},
          run_info};
}

}  // namespace poynting
