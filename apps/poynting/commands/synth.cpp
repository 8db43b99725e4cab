#include "base/limits.hpp"
#include "commands.hpp"

namespace poynting {
namespace {

std::vector<std::string> assignments(const Arguments& arguments) {
  std::vector<std::string> list;
  if (arguments.has("--records")) list.push_back("synth.records=" + arguments.word("--records"));
  if (const auto size = arguments.pair("--size", limits::kSmallestCells + 1, limits::kAxisLength)) {
    list.push_back("synth.size=" + std::to_string(size->first) + "," + std::to_string(size->second));
  }
  if (arguments.has("--noise")) list.emplace_back("synth.noise=true");
  return list;
}

}  // namespace

Command synth_command() {
  return {"synth",
          Command::Kind::Generates,
          "A synthetic series whose true E is known",
          "Writes input records of twisted flux rings that emerge in rigid motion, and the true field "
          "halfway between them. The synth settings change the rings and the view.",
          "poynting synth -o synthetic --records 4 --noise",
          {{"--records", "N", Arity::One, "The number of records (synth.records)."},
           {"--size", "WxH", Arity::One, "The width and height in pixels (synth.size)."},
           {"--noise", "", Arity::Flag, "Add noise to B (synth.noise)."}},
          [](Invocation& call) { return execute(synth_stage(), call); },
          synth_stage().scope.steps,
          assignments};
}

}  // namespace poynting
