#pragma once

#include <limits>
#include <set>

#include "budget/area.hpp"
#include "flct/flct.hpp"
#include "instruments/magnetograph.hpp"
#include "inversion/ensemble.hpp"
#include "potential/potential.hpp"
#include "record/writer.hpp"
#include "settings/keys.hpp"
#include "synth/rings.hpp"

namespace poynting {

/// Every setting. table.cpp gives each its key, range and meaning. An empty optional is "auto", or not given.

/// How far apart two records may lie and still make a pair across a gap.
struct Gaps {
  static constexpr Gaps skip() { return {0}; }
  static constexpr Gaps bridge() { return {std::numeric_limits<double>::infinity()}; }

  /// With the slack of a cadence that the user gives.
  bool bridges(double seconds) const { return seconds <= 1.01 * longest; }
  bool operator==(const Gaps&) const = default;

  double longest;  ///< In seconds.
};
enum class TrackingEnds { OneSided, Skip };
enum class MatchedField { Br, Bh, Blend };
enum class SynthScene { Rings, Stirred };
enum class Cube { B, A, P, Psi, E };

/// Where the pixels of a lone map lie.
enum class MapLocation { Auto, Corners, Cells };

/// Whether the user says that the maps are Br.
enum class MapQuantity { Auto, Br };

/// What the user says of files whose headers do not.
struct ReadOptions {
  double dx = 0;  ///< The spacing of bare arrays in km, or 0 if it was not given.
  double dy = 0;
  MapLocation map_location = MapLocation::Auto;
  MapQuantity map_quantity = MapQuantity::Auto;
  int realisation = 0;  ///< The plane of a cube of maps.
};

struct PrepSettings {
  std::optional<double> doppler_bias;
  std::string bias_table;
  std::optional<bool> flips;
  PatchRequest patch;
  int number = 0;
};

/// What to do with a record that seems bad.
enum class Treatment { Warn, Reject };

/// From one time to another, both included.
struct TimeRange {
  Time first;
  Time last;
};

struct CleanSettings {
  std::vector<TimeRange> exclude;
  Treatment quality = Treatment::Warn;
  Treatment outliers = Treatment::Warn;
  double flips = 0;  ///< Seconds on either side.
  double mean = 0;   ///< Seconds in all.
};

struct UncertaintySettings {
  int samples = 0;
  int seed = 1;
  NoiseLevels noise;
};

struct PotentialSettings {
  int layers = 1000;
  double source_surface = 2;
  std::optional<double> height;
  Sides sides = Sides::Closed;
  MatchedField match = MatchedField::Br;
  double bh_weight = 0.5;
  std::optional<NetFlux> net_flux;
  std::vector<Cube> cubes{Cube::B};
  std::optional<double> max_height;
};

struct SynthSettings {
  int records = 6;
  std::vector<int> size{241, 201};
  double cadence = 720;
  int number = 90000;
  double latitude = -15;
  double view_angle = 15;
  SynthScene scene = SynthScene::Rings;
  RingOptions rings;
  StirOptions stirring;
  bool noise = false;
  int seed = 1;
  bool velocity = false;
};

struct NamedArea {
  std::string name;
  Area area = {};
  std::optional<Time> at = {};  ///< If given, the area is there at this time, and moves with the patch.
  bool operator==(const NamedArea&) const = default;
};

struct BudgetSettings {
  std::optional<double> max_view_angle;  ///< In degrees.
  std::vector<std::string> keywords;
  bool winding = false;
  double winding_br_min = 50;  ///< In G.

  std::optional<double> winding_cut() const { return winding ? std::optional(winding_br_min) : std::nullopt; }
};

/// One time of a series of bare arrays.
struct ListedRecord {
  Time time;
  std::map<std::string, std::string> files;  ///< By component, such as "bx".
};

struct Settings {
  std::optional<double> cadence;
  Gaps gaps = Gaps::skip();
  PrepSettings prep;
  CleanSettings clean;
  FlctOptions flct;
  TrackingEnds tracking_ends = TrackingEnds::OneSided;
  int pad_guess = kUsualPadGuess;
  std::optional<Terms> terms;
  InversionOptions inversion;
  UncertaintySettings uncertainty;
  std::vector<NamedArea> areas;
  BudgetSettings budget;
  PotentialSettings potential;
  ReadOptions read;
  std::vector<ListedRecord> listed_records;
  WriteOptions write;
  bool write_velocity = false;
  std::optional<SegmentList> stored_segments;  ///< Of an output record. Empty for all.
  SynthSettings synth;
  std::set<std::string> assigned;  ///< The keys that were given with --set. It is no setting itself.
};

struct SettingsSources {
  std::vector<std::string> files;
  std::vector<std::string> presets;
  std::vector<std::string> assignments;  ///< key=value
};

std::vector<std::string> preset_names();

/// Later sources win, in the order above. Throws a UsageError that names the source and the key.
Settings load_settings(const SettingsSources& sources);
/// Applies the JSON text of a settings file. `origin` names it in messages, and anchors its relative paths.
void apply_settings(Settings& settings, const std::string& text, const std::string& origin);

enum class Defaults { Stated, LeftOut };

/// The settings whose keys start with one of these, on one line of ASCII. It is a valid settings file. Keys
/// that came after version 1.0.0 can be left out at their defaults, so a new key makes no finished work
/// stale.
std::string settings_json(const Settings& settings, const Keys& prefixes,
                          Defaults defaults = Defaults::LeftOut);
/// All of them, indented.
std::string settings_json(const Settings& settings);
std::string settings_schema();
std::vector<std::string> setting_keys();
/// A Markdown table of every key, its default, its values and its meaning.
std::string settings_table();

/// Of the settings that reading a series of this family, the steps with these key prefixes, and writing
/// depend on. `arguments` adds what came from the command line.
std::uint64_t settings_hash(const Settings& settings, Family family, Keys prefixes,
                            std::string_view arguments = {});

/// On one line of ASCII, as an element of budget.areas.
std::string area_json(const NamedArea& area);
/// Empty unless the text is such an element.
std::optional<NamedArea> parse_area(const std::string& text);

/// Such as "PDFI".
std::string name_of(Terms terms);

}  // namespace poynting
