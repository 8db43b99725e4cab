#include "commands.hpp"

namespace poynting {

Command report_command() {
  return {"report",
          Command::Kind::Converts,
          "Time series, pictures and an HTML page",
          "Writes a CSV table for each region, four maps for each output record, and index.html. Potential "
          "records among the input add the potential and the free energy. The results of several methods are "
          "shown side by side, and trace records get two maps each.",
          "poynting report out potential -o report",
          {},
          [](Invocation& call) { return execute(report_stage(), call); }};
}

}  // namespace poynting
