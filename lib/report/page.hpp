#pragma once

#include "report/map.hpp"
#include "report/survey.hpp"

/// index.html, and the files in the folder `page` that only it needs.
namespace poynting {

/// The path of a record's picture within the report. The name is such as "Br".
std::string picture_file(const std::string& record, const std::string& name);

/// One of the page's maps, without values.
struct MapLegend {
  std::string name;
  MapPicture kind;
};

struct PageOptions {
  double mean_seconds = 0;
  std::string default_settings;  ///< As JSON.
  std::vector<MapLegend> maps;
  std::vector<FigureFormat> formats;  ///< Those in which the figures lie beside the page.
  std::vector<std::vector<std::string>>
      map_figures;  ///< For each run, the names of those that are maps, without endings.
};

/// All that the page shows of the runs of one region, as JSON.
std::string region_data(const std::vector<History>& runs, const PageOptions& options);
/// The name and the text of the file from which the page loads that when the region is chosen.
std::pair<std::string, std::string> region_script(int number, const std::string& data);

/// A trace record in a report.
struct TraceSummary {
  std::string pictures;  ///< What the names of its PNG files start with.
  Time time;
  double open_flux = 0;
  std::set<std::string> warnings;
};

struct PageContent {
  std::vector<RegionSummary> regions;
  std::string only_region;  ///< Its region_data(), if there is just one. Then no script is needed.
  std::vector<TraceSummary> traces;
  std::vector<std::string> warnings;  ///< Those that concern no one region.
  bool has_flares = false;
};
std::string format_page(const PageContent& content);

}  // namespace poynting
