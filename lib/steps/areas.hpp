#pragma once

#include "budget/flux_maps.hpp"
#include "record/info.hpp"
#include "resume/declaration.hpp"

/// The areas of a patch, and what a record's header keeps of their errors.
namespace poynting {

inline const Declaration kAreaBudgets{
    .settings = {"budget.areas", "budget.winding"},
    .arrays = 12,
    .is_extra = true,
    .conditions = {{{"budget.winding_br_min"},
                    "budget.winding is true",
                    [](const Settings& settings, const Task& /*task*/) { return settings.budget.winding; }}}};

struct PlacedArea : NamedArea {
  std::optional<MapPoint> anchor = {};  ///< The patch's centre at the time `at`.

  /// Without regard to polarity.
  Mask<Cell> outline(const RecordInfo& info) const;
};

/// Without the padding.
MapPoint centre_of(const RecordInfo& info);

/// The whole patch, which has no name, the two polarities, and then those that are given.
std::vector<NamedArea> with_standard_areas(const std::vector<NamedArea>& given);
/// The same, placed. The series has
/// records at these rising times. `centre(k)` is asked only for an area that moves.
std::vector<PlacedArea> place_areas(const std::vector<NamedArea>& given, const std::vector<Time>& times,
                                    const std::function<MapPoint(int)>& centre);
inline constexpr std::ptrdiff_t kStandardAreas = 3;

/// 0 without areas and without winding.
std::uint64_t hash_of(const std::vector<NamedArea>& areas, std::optional<double> winding_cut);
std::string outside_warning(const NamedArea& area, const RecordInfo& info);

/// For each area, values of totals_with_errors() in turn: one set of standard deviations, or one set for each
/// noisy rerun.
using AreaFigures = std::vector<std::vector<double>>;

void add_sample(AreaFigures& samples, const std::vector<PlacedArea>& areas, const RecordInfo& info,
                const Solution& sample);
/// The areas, with the uncertainties that the solution's posterior gives them.
Header uncertainty_keywords(const std::vector<PlacedArea>& areas, const RecordInfo& info,
                            const FluxMaps& maps, const Decomposition& decomposition, BoundaryField boundary);

inline constexpr const char* kDeviationsKey = "ARUNC";
inline constexpr const char* kLastingKey = "ARLST";
inline constexpr const char* kSharedKey = "ARSHR";
inline constexpr const char* kSamplesKey = "ARRUN";
/// AREAn for each area that was given, the figures of area n under `key` and n, and their names in ARNAMES.
Header area_keywords(const std::vector<PlacedArea>& areas, const char* key, const AreaFigures& figures);
/// Those that were given when the record was made.
std::vector<NamedArea> stored_areas(const Header& header);
/// The values of each total, by the names in the header. Empty unless it has figures of just this area.
using NamedFigures = std::map<std::string, std::vector<double>, std::less<>>;
NamedFigures stored_figures(const Header& header, const char* key, const NamedArea& area);
/// The number that the area has in this header's keywords.
std::optional<int> stored_place(const Header& header, const NamedArea& area);

}  // namespace poynting
