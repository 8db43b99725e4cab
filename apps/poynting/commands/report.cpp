#include "base/error.hpp"
#include "base/text.hpp"
#include "commands.hpp"

namespace poynting {
namespace {

ReportRequest report_request(const Arguments& arguments) {
  ReportRequest request;
  const std::vector<std::string> words = split(join(arguments.words("--figures"), ","), ',');
  std::set<std::string> formats;
  if (arguments.has("--figures")) formats.insert(words.begin(), words.end());
  for (const FigureFormat format : {FigureFormat::Pdf, FigureFormat::Svg, FigureFormat::Png}) {
    if (formats.erase(ending_of(format)) > 0) request.figures.push_back(format);
  }
  if (!formats.empty())
    throw UsageError("--figures must be pdf, svg or png, not '{}'", printable(*formats.begin()));
  request.maps = arguments.times("--maps");
  if (!request.maps.empty() && request.figures.empty())
    throw UsageError("--maps chooses the maps of --figures; add --figures pdf, svg or png");
  if (const auto hours = arguments.number("--mean", 0, 1e6)) request.mean_seconds = 3600 * *hours;
  for (const std::string& path : arguments.words("--flares")) {
    const std::vector<Flare> flares = read_flares(path);
    std::vector<Flare>& all = request.flares ? *request.flares : request.flares.emplace();
    all.insert(all.end(), flares.begin(), flares.end());
  }
  request.tables_only = arguments.has("--tables");
  if (request.tables_only && !request.figures.empty())
    throw UsageError("--tables draws nothing; leave out --figures");
  return request;
}

}  // namespace

Command report_command() {
  return {
      "report",
      Command::Kind::Converts,
      "Budgets of energy and helicity, as tables, figures and an HTML page",
      "Writes CSV tables for each region, regions.csv with a row for each, and the page index.html. Runs "
      "that differ "
      "in method or in settings are shown side by side. Potential records in the input add the potential "
      "energy, and trace records get two maps each.",
      "poynting report out -o report --figures pdf",
      {{"--figures", "FORMAT", Arity::Repeated,
        "Also write each chart and some maps as pdf, svg or png files."},
       {"--maps", "TIME", Arity::Repeated,
        "Those maps show the record nearest to this time. The default is the middle one."},
       {"--mean", "HOURS", Arity::One,
        "The length of the running mean over the rates. The default is 2, and 0 means none."},
       {"--flares", "FILE", Arity::Repeated,
        "Mark and count the flares of this list: CSV from the HEK or the NCEI, or the SWPC's daily events."},
       {"--tables", "", Arity::Flag, "Write the CSV tables alone."}},
      [](Invocation& call) { return execute(report_stage(report_request(call.arguments)), call); },
      report_stage({}).scope.steps};
}

}  // namespace poynting
