#include "commands.hpp"

namespace poynting {
namespace {

int run_verify(Invocation& call) {
  Outcome outcome = run_stage(verify_stage(), call);
  const std::string table = call.options.dry_run ? "" : judge_checks(outcome);
  if (!call.arguments.has("--json") && !call.arguments.has("--quiet")) print(table);
  return conclude(outcome, call);
}

}  // namespace

Command verify_command() {
  return {"verify",
          Command::Kind::Inspects,
          "Checks output and nudge records",
          "Checks Faraday's law in three components, the flux maps and the checksums, and measures the angle "
          "between E and B. It exits with 3 when a record fails.",
          "poynting verify out",
          {},
          run_verify};
}

}  // namespace poynting
