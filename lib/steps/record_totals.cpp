#include "steps/record_totals.hpp"

#include "base/text.hpp"
#include "fits/reader.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

constexpr const char* kOutside = "outside";

}  // namespace

std::string area_metric(const NamedArea& area, const std::string& name) {
  return area.name.empty() ? name : "area/" + area.name + "/" + name;
}

Metrics measure_totals(const std::vector<PlacedArea>& areas, const OutputRecord& record,
                       const FluxMaps& maps) {
  const RecordInfo& info = record.info;
  const Patch patch = info.frame.patch();
  Metrics metrics{{"centre_x", centre_of(info).x}, {"centre_y", centre_of(info).y}};
  if (patch.geometry() == Geometry::Cartesian) metrics["flat"] = 1;
  if (maps.winding_cut()) metrics["winding_cut"] = maps.winding_cut().value_or(0);
  for (const PlacedArea& area : areas) {
    Mask<Cell> cells = area.outline(info);
    if (is_empty(cells)) metrics[area_metric(area, kOutside)] = 1;
    cells = of_polarity(area.area, std::move(cells), maps.b().r);
    for (const auto& [total, rate] : maps.totals(cells))
      metrics[area_metric(area, total->rate_column())] = rate;
    const MagneticFlux flux = magnetic_flux(patch, maps.b().r, cells);
    metrics[area_metric(area, "unsigned_flux")] = flux.absolute;
    metrics[area_metric(area, "net_flux")] = flux.net;
  }
  // These keep the last digits of earlier versions.
  const Metrics keywords = totals_of(record);
  metrics[totals::kEnergy.rate_column()] = keywords.at("SRTOT");
  metrics[totals::kHelicity.rate_column()] = keywords.at("HMTOT");
  metrics.insert(keywords.begin(), keywords.end());
  return metrics;
}

void write_totals(const RecordWriter& writer, const std::vector<PlacedArea>& areas, const Metrics& metrics) {
  std::vector<std::string> names{kOutside, "unsigned_flux", "net_flux"};
  for (const Total* total : all_totals()) {
    if (metrics.contains(total->rate_column())) names.push_back(total->rate_column());
  }
  Header header;
  header.set("TOTNAMES", join(names, " "));
  header.set("CENTRE1", metrics.at("centre_x"), "Centre of the patch, on the maps' first axis");
  header.set("CENTRE2", metrics.at("centre_y"), "On their second axis");
  header.set("FLATGRID", metrics.contains("flat"), "Whether those are in km, not degrees");
  writer.with(header).write_table(
      segments::kTotals,
      make_array({static_cast<int>(areas.size()), static_cast<int>(names.size())}, [&](int n, int k) {
        const auto found = metrics.find(area_metric(areas[n], names[k]));
        return found != metrics.end() ? found->second : 0;
      }));
}

StoredTotals read_totals(const InputFile& file) {
  const FitsImage image(file);
  const Header& header = image.header();
  const Image table = image.read();
  const std::vector<std::string> names = split(header.text("TOTNAMES").value_or(""), ' ');
  const std::vector<NamedArea> areas = with_standard_areas(stored_areas(header));
  if (header.number("POYNTFMT").value_or(0) > kRecordFormat)
    throw FileError(file.path, "a later version of poynting wrote it; upgrade");
  const auto fail = [&] {
    throw FileError(file.path, "its table of totals is damaged; compute the record again");
  };
  if (table.cols() != std::ssize(names) || table.rows() != std::ssize(areas) || !all_finite(table)) fail();
  Metrics metrics{{"centre_x", header.number("CENTRE1").value_or(NAN)},
                  {"centre_y", header.number("CENTRE2").value_or(NAN)}};
  if (header.flag("FLATGRID") == true) metrics["flat"] = 1;
  if (const auto cut = header.number("WINDBMIN")) metrics["winding_cut"] = *cut;
  for (int n = 0; n < table.rows(); ++n) {
    for (int k = 0; k < table.cols(); ++k) {
      if (names[k] != kOutside || table(n, k) != 0) metrics[area_metric(areas[n], names[k])] = table(n, k);
    }
  }
  const auto lacks = [&](const Total* total) { return !metrics.contains(total->rate_column()); };
  if (!metrics.contains("unsigned_flux") || !metrics.contains("net_flux") ||
      std::any_of(totals_with_errors().begin(), totals_with_errors().end(), lacks))
    fail();
  return {header, std::move(metrics)};
}

bool has_only_totals(const Record& record) {
  return record.find(segments::kTotals) != nullptr && !record.has(segments::standard_output());
}

}  // namespace poynting
