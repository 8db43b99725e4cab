#include "commands.hpp"

namespace poynting {

Command config_command() {
  return {"config",
          Command::Kind::Prints,
          "Prints the settings that a command would use",
          "The result is a valid settings file, with every key.",
          "poynting config --preset jsoc",
          {{"--schema", "", Arity::Flag, "Print the JSON Schema of the settings instead."}},
          [](Invocation& call) {
            print(call.arguments.has("--schema") ? settings_schema() : settings_json(call.settings));
            return 0;
          }};
}

}  // namespace poynting
