#include "base/text.hpp"
#include "commands.hpp"

namespace poynting {

Command export_command() {
  return {
      "export",
      Command::Kind::Converts,
      "Results in the file formats of models and viewers",
      "Writes boundary files for MPI-AMRVAC, maps for POT3D and MAS, a whole series for xarray, or cubes and "
      "field lines for ParaView and VisIt.",
      "poynting export out -o series --format netcdf",
      {{"--format", "NAME", Arity::One, "One of " + join(format_names(), ", ") + "."}},
      [](Invocation& call) {
        return execute(export_stage(call.arguments.word("--format"), call.options), call);
      }};
}

}  // namespace poynting
