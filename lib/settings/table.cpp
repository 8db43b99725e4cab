#include "settings/table.hpp"

#include "base/limits.hpp"
#include "instruments/simulation.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace codec;
using Entries = std::vector<SettingEntry>;
using S = Settings;

/// `Path` leads from Settings to the member.
template <auto... Path, class T>
SettingEntry entry(const char* key, const Codec<T>& codec, const char* meaning) {
  return {key,
          meaning,
          codec.expects,
          codec.schema,
          [parse = codec.parse](Settings& settings, const Json& json) {
            const std::optional<T> value = parse(json);
            if (value) (settings.*....*Path) = *value;
            return value.has_value();
          },
          [print = codec.print](const Settings& settings) { return print((settings.*....*Path)); }};
}

Codec<Terms> terms() {
  return {"P with any of D, F and I, such as \"PFI\"",
          {{"type", "string"}, {"pattern", "^[DFIdfi]*[Pp][DFIdfi]*$"}},
          [](const Json& json) -> std::optional<Terms> {
            return json.is_string() ? parse_terms(json.get<std::string>()) : std::nullopt;
          },
          [](Terms value) { return Json(name_of(value)); }};
}

Codec<ListedRecord> listed_record() {
  Json properties{{"time", time().schema}};
  for (const char* component : {"bx", "by", "bz", "vx", "vy", "vz", "vlos"})
    properties[component] = path().schema;
  return {"an object with a time, and a file for any of bx, by, bz, vx, vy, vz and vlos",
          {{"type", "object"},
           {"required", {"time"}},
           {"properties", properties},
           {"additionalProperties", false}},
          [](const Json& json) -> std::optional<ListedRecord> {
            const auto when =
                json.is_object() && json.contains("time") ? time().parse(json["time"]) : std::nullopt;
            if (!when) return {};
            ListedRecord record{*when, {}};
            for (const auto& [component, file] : json.items()) {
              if (component == "time") continue;
              if (cartesian_segment(component) == nullptr || !file.is_string()) return {};
              record.files[component] = file.get<std::string>();
            }
            return record;
          },
          [](const ListedRecord& record) {
            Json json{{"time", time().print(record.time)}};
            json.update(Json(record.files));
            return json;
          }};
}

/// `inner`, or else 0.
template <class T>
Codec<T> or_zero(const Codec<T>& inner) {
  return {"0, or " + inner.expects,
          {{"anyOf", {Json{{"const", 0}}, inner.schema}}},
          [parse = inner.parse](const Json& json) { return json == 0 ? std::optional<T>(0) : parse(json); }};
}

Codec<std::vector<int>> grid_size() {
  return list_of(whole(limits::kSmallestCells + 1, limits::kAxisLength), 2);
}
Codec<Gaps> gaps() {
  const Codec<Gaps> words = choice<Gaps>({{"skip", Gaps::skip()}, {"bridge", Gaps::bridge()}});
  const Codec<double> seconds = number(0, 1e9);
  return {"\"skip\", \"bridge\" or " + seconds.expects,
          {{"anyOf", {words.schema, seconds.schema}}},
          [=](const Json& json) {
            const auto longest = seconds.parse(json);
            return longest ? std::optional(Gaps{*longest}) : words.parse(json);
          },
          [=](Gaps value) {
            return value == Gaps::skip() || value == Gaps::bridge() ? words.print(value)
                                                                    : Json(value.longest);
          }};
}

Codec<int> region() { return whole(0, 999999999); }
Codec<int> seed() { return whole(0, 2000000000); }

Entries series_entries() {
  using P = PrepSettings;
  return {
      entry<&S::cadence>(
          "cadence", measured_in("s", or_else("auto", number(1, 1e9))),
          "The seconds between the two records of a pair. Their spacing may differ from this by 1%. "
          "Auto takes the most common spacing of T_REC, and allows 10%."),
      entry<&S::gaps>("gaps", measured_in("s", gaps()),
                      "With bridge, the two records on either side of a gap make a pair. With a number, they "
                      "do if they lie at most "
                      "so many seconds apart. With skip, the gap has no result."),
      entry<&S::prep, &P::doppler_bias>("prep.doppler_bias",
                                        measured_in("m/s", or_else("auto", number(-1e4, 1e4))),
                                        "The convective bias to subtract, in m/s. Auto takes it from the "
                                        "table, or else measures it on the patch."),
      entry<&S::prep, &P::bias_table>(
          "prep.bias_table", path(), "A CSV file with the columns T_REC and DOPPBIAS, as doppcal writes it."),
      entry<&S::prep, &P::flips>("prep.flips", or_else("auto", boolean()),
                                 "Whether to correct an azimuth that turns by 180 degrees for just one "
                                 "record. Auto does so at cadences up to 12 minutes."),
      entry<&S::prep, &P::patch, &PatchRequest::centre>(
          "prep.centre", measured_in("deg", or_else(nullptr, list_of(number(-720, 720), 2))),
          "For full discs: the patch's Carrington longitude and latitude in degrees, at the reference time."),
      entry<&S::prep, &P::patch, &PatchRequest::reference_time>(
          "prep.reference_time", or_else(nullptr, time()),
          "For full discs: when the patch is at that centre."),
      entry<&S::prep, &P::patch, &PatchRequest::size>(
          "prep.size", or_else(nullptr, grid_size()),
          "For full discs: the patch's width and height, in pixels of 0.03 degrees."),
      entry<&S::prep, &P::patch, &PatchRequest::ccd_angle>(
          "prep.ccd_angle", measured_in("deg", or_else("auto", number(-360, 360))),
          "For CCD images that a tool has rotated: their original CROTA2. The azimuth is measured from the "
          "original axes."),
      entry<&S::prep, &P::number>("prep.number", region(),
                                  "For full discs: the region number in the output's names."),
      entry<&S::pad_guess>("pad.guess", whole(limits::kPadGuess),
                           "About how many cells of zeros surround a patch. 0 means no padding at all."),
  };
}

Codec<TimeRange> time_range() {
  const auto ends = list_of(time(), 2);
  return {
      "a time, or a list of the first and the last time",
      {{"anyOf", {time().schema, ends.schema}}},
      [=](const Json& json) -> std::optional<TimeRange> {
        if (const auto one = time().parse(json)) return TimeRange{*one, *one};
        const auto both = ends.parse(json);
        return both && both->front() <= both->back() ? std::optional(TimeRange{both->front(), both->back()})
                                                     : std::nullopt;
      },
      [=](TimeRange range) {
        return range.first == range.last ? time().print(range.first) : ends.print({range.first, range.last});
      }};
}

Entries clean_entries() {
  using C = CleanSettings;
  const auto treatment = choice<Treatment>({{"warn", Treatment::Warn}, {"reject", Treatment::Reject}});
  return {
      entry<&S::clean, &C::exclude>("clean.exclude", list_of(time_range()),
                                    "Records to leave out, by their T_REC."),
      entry<&S::clean, &C::quality>(
          "clean.quality", treatment,
          "What to do with a record whose quality bits say that it is bad. Reject leaves it out."),
      entry<&S::clean, &C::outliers>(
          "clean.outliers", treatment,
          "What to do with a record that disagrees with its neighbours. Reject leaves it out."),
      entry<&S::clean, &C::flips>("clean.flips", measured_in("s", number(0, 86400)),
                                  "Turns the transverse field by 180 degrees where it opposes that of the "
                                  "records within so many seconds on either side. 0 means never."),
      entry<&S::clean, &C::mean>(
          "clean.mean", measured_in("s", number(0, 86400)),
          "The length of a running mean in seconds, which lowers the noise. 0 means none."),
  };
}

Entries flct_entries() {
  using F = FlctOptions;
  return {
      entry<&S::flct, &F::sigma>(
          "flct.sigma", or_zero(number(limits::kFlctSigma)),
          "The width of the tracking window in pixels. 0 gives one shift for the whole image."),
      entry<&S::flct, &F::threshold>("flct.threshold", measured_in("G", number(limits::kFlctThreshold)),
                                     "Pixels where the mean Br is weaker than this, in G, get no velocity."),
      entry<&S::flct, &F::threshold_kind>(
          "flct.threshold_kind",
          choice<ThresholdKind>(
              {{"absolute", ThresholdKind::Absolute}, {"fraction", ThresholdKind::FractionOfPeak}}),
          "Whether the threshold is a value, or a fraction of the images' peak."),
      entry<&S::flct, &F::low_pass>("flct.low_pass", or_zero(number(limits::kFlctLowPass)),
                                    "The width of the low-pass filter (kr), as a fraction of the Nyquist "
                                    "wavenumber. 0 means no filter."),
      entry<&S::flct, &F::correct_bias>("flct.bias_correction", boolean(),
                                        "Whether to correct the shifts, which the window makes too small."),
      entry<&S::flct, &F::skip>("flct.skip", whole(limits::kFlctSkip),
                                "Tracks every k-th pixel each way, and interpolates between them."),
      entry<&S::tracking_ends>(
          "flct.ends",
          choice<TrackingEnds>({{"one-sided", TrackingEnds::OneSided}, {"skip", TrackingEnds::Skip}}),
          "A record at an end of the series, or beside a gap, has only one neighbour. It is tracked with "
          "that one, or skipped."),
  };
}

Entries uncertainty_entries() {
  using U = UncertaintySettings;
  return {
      entry<&S::uncertainty, &U::samples>(
          "uncertainty.samples", or_zero(whole(2, 9999)),
          "How often each pair is computed again with added noise, to estimate errors."),
      entry<&S::uncertainty, &U::seed>("uncertainty.seed", seed(), "The random seed of that noise."),
      entry<&S::uncertainty, &U::noise, &NoiseLevels::radial>(
          "uncertainty.radial", measured_in("G", number(0, 1e6)),
          "The noise in Br, in G, for records without error segments."),
      entry<&S::uncertainty, &U::noise, &NoiseLevels::horizontal>(
          "uncertainty.horizontal", measured_in("G", number(0, 1e6)),
          "The noise in each horizontal component, in G, for those records."),
  };
}

Codec<std::string> keyword() {
  return {"the name of a FITS keyword",
          {{"type", "string"}, {"pattern", "^[A-Za-z0-9_-]{1,8}$"}},
          [](const Json& json) -> std::optional<std::string> {
            std::string name = json.is_string() ? json.get<std::string>() : "";
            for (char& c : name) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
            const bool valid =
                name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") == std::string::npos;
            return valid && !name.empty() && name.size() <= 8 ? std::optional(name) : std::nullopt;
          }};
}

Entries budget_entries() {
  using B = BudgetSettings;
  return {
      entry<&S::areas>(
          "budget.areas", area_list(),
          "Parts of the patch that get budgets of their own. The areas positive and negative always exist."),
      entry<&S::budget, &B::max_view_angle>(
          "budget.max_view_angle", measured_in("deg", or_else(nullptr, number(0, 180))),
          "Leaves out the records whose patch centre is farther than this from disc centre, in degrees."),
      entry<&S::budget, &B::keywords>(
          "budget.keywords", list_of(keyword()),
          "Keywords of the input that become columns of the rates. Each is the mean of the pair."),
      entry<&S::budget, &B::winding>(
          "budget.winding", boolean(),
          "Also sums the winding, and the parts of the winding and the helicity that carry current."),
      entry<&S::budget, &B::winding_br_min>("budget.winding_br_min", measured_in("G", number(0, 1e6)),
                                            "The winding counts only the cells of the mask where Br is at "
                                            "least this strong, in G. Its value depends on this cut."),
  };
}

Codec<const SegmentInfo*> output_segment() {
  return {"the name of a segment of an output record, such as \"Srll\"",
          {{"type", "string"}},
          [](const Json& json) -> std::optional<const SegmentInfo*> {
            for (const SegmentInfo* segment : segments::all()) {
              if (segment->family == Family::Output && segment != &segments::kTotals && json.is_string() &&
                  lower_case(segment->name) == lower_case(json.get<std::string>()))
                return segment;
            }
            return {};
          },
          [](const SegmentInfo* segment) { return Json(segment->name); }};
}

Codec<const Method*> method() {
  std::vector<std::pair<Json, const Method*>> names;
  for (const Method* each : methods()) names.emplace_back(each->name, each);
  return choice(names);
}

Codec<double> codec_of(const Parameter& parameter) {
  const auto [least, most] = parameter.range;
  if (parameter.kind == Parameter::Kind::Number) return number(least, most);
  if (parameter.kind == Parameter::Kind::Flag) return choice<double>({{true, 1}, {false, 0}});
  if (parameter.kind == Parameter::Kind::Word) {
    std::vector<std::pair<Json, double>> words;
    for (const std::string_view word : parameter.words) words.emplace_back(word, words.size());
    return choice(words);
  }
  const bool odd = parameter.kind == Parameter::Kind::OddNumber;
  Json schema = whole(static_cast<int>(least), static_cast<int>(most)).schema;
  if (odd) schema["not"] = {{"multipleOf", 2}};
  return {fmt::format("{} number from {} to {}", odd ? "an odd" : "a whole", static_cast<int>(least),
                      static_cast<int>(most)),
          schema,
          [&parameter](const Json& json) {
            return json.is_number() && parameter.allows(json) ? std::optional(json.get<double>())
                                                              : std::nullopt;
          },
          [](double value) { return Json(static_cast<int>(value)); }};
}

SettingEntry entry_for(std::string_view group, const Parameter& parameter) {
  const Codec<double> codec = measured_in(parameter.unit, codec_of(parameter));
  return {fmt::format("{}.{}", group, parameter.name),
          std::string(parameter.meaning),
          codec.expects,
          codec.schema,
          [&parameter, parse = codec.parse](Settings& settings, const Json& json) {
            const auto value = parse(json);
            if (value) settings.inversion.set(parameter, *value);
            return value.has_value();
          },
          [&parameter, print = codec.print](const Settings& settings) {
            return print(settings.inversion[parameter]);
          }};
}

Entries inversion_entries() {
  using I = InversionOptions;
  Entries entries{
      entry<&S::inversion, &I::method>(
          "inversion.method", method(),
          "How E is found. The pdfi settings for the mask and the boundary apply to all methods."),
      entry<&S::inversion, &I::faraday>(
          "inversion.faraday", boolean(),
          "Whether fit and dave4vm add the inductive field that makes Faraday's law exact.")};
  for (const Method* each : methods()) {
    for (const Parameter& parameter : each->parameters) entries.push_back(entry_for(each->name, parameter));
  }
  entries.push_back(entry<&S::terms>("pdfi.terms", or_else("auto", terms()),
                                     "The terms of E: inductive (P), Doppler, FLCT and ideal. Auto takes all "
                                     "that the series has data for."));
  for (const Parameter& parameter : pdfi_parameters()) entries.push_back(entry_for("pdfi", parameter));
  return entries;
}

Entries potential_entries() {
  using P = PotentialSettings;
  const auto cube =
      choice<Cube>({{"B", Cube::B}, {"A", Cube::A}, {"P", Cube::P}, {"Psi", Cube::Psi}, {"E", Cube::E}});
  return {
      entry<&S::potential, &P::layers>(
          "potential.layers", whole(limits::kLayerCount),
          "The number of layers between the photosphere and the source surface."),
      entry<&S::potential, &P::source_surface>("potential.source_surface", number(1.0001, 100),
                                               "The radius of the source surface, in solar radii."),
      entry<&S::potential, &P::height>(
          "potential.height", measured_in("km", or_else("auto", number(limits::kHeight))),
          "The height of the source surface over a Cartesian grid, in km. Auto is the grid's longer side."),
      entry<&S::potential, &P::sides>(
          "potential.sides", choice<Sides>({{"closed", Sides::Closed}, {"periodic", Sides::Periodic}}),
          "The east and west walls. A map that goes round the Sun is always periodic."),
      entry<&S::potential, &P::match>(
          "potential.match",
          choice<MatchedField>(
              {{"br", MatchedField::Br}, {"bh", MatchedField::Bh}, {"blend", MatchedField::Blend}}),
          "What the field matches on the photosphere: Br, the divergence of the horizontal field, or a blend "
          "of the two solutions."),
      entry<&S::potential, &P::bh_weight>("potential.bh_weight", number(limits::kShare),
                                          "The share of the horizontal solution in a blend."),
      entry<&S::potential, &P::net_flux>(
          "potential.net_flux",
          or_else("auto", choice<NetFlux>({{"keep", NetFlux::Keep}, {"drop", NetFlux::Drop}})),
          "Auto drops the net flux of a map of the whole sphere, and keeps that of others."),
      entry<&S::potential, &P::cubes>("potential.cubes", list_of(cube),
                                      "The cubes that --volume writes. E needs output records."),
      entry<&S::potential, &P::max_height>("potential.max_height",
                                           measured_in("km", or_else("all", number(0, 1e12))),
                                           "The greatest height that the cubes reach, in km."),
  };
}

Entries file_entries() {
  using R = ReadOptions;
  using W = WriteOptions;
  return {
      entry<&S::read, &R::map_location>(
          "maps.location",
          choice<MapLocation>({{"auto", MapLocation::Auto},
                               {"corners", MapLocation::Corners},
                               {"cells", MapLocation::Cells}}),
          "Where on the grid the pixels of a single map of Br lie. Auto is cells if they go "
          "once round the Sun, and else corners."),
      entry<&S::read, &R::map_quantity>(
          "maps.quantity", choice<MapQuantity>({{"auto", MapQuantity::Auto}, {"br", MapQuantity::Br}}),
          "With br, maps that do not say what they hold are read as Br, and a single file is read as Br even "
          "if it says otherwise."),
      entry<&S::read, &R::realisation>("maps.realisation", whole(0, limits::kLayers),
                                       "The plane of an ADAPT cube, counted from 0."),
      entry<&S::read, &R::dx>("cartesian.dx", measured_in("km", or_zero(number(1e-9, 1e12))),
                              "The spacing along x of arrays without coordinates, in km."),
      entry<&S::read, &R::dy>("cartesian.dy", measured_in("km", or_zero(number(1e-9, 1e12))),
                              "Their spacing along y. 0 means the same as along x."),
      entry<&S::listed_records>("cartesian.records", list_of(listed_record()),
                                "The time and the files of each record, for files whose names and headers do "
                                "not say what they hold."),
      entry<&S::write, &W::precision>(
          "output.precision", choice<Storage>({{"float32", Storage::Float32}, {"float64", Storage::Float64}}),
          "How results are stored. Input records are always float64."),
      entry<&S::write, &W::compression>(
          "output.compress", choice<Compression>({{false, Compression::None}, {true, Compression::Lossless}}),
          "Lossless tile compression."),
      entry<&S::write, &W::wcs>(
          "output.wcs", choice<WcsStyle>({{"standard", WcsStyle::Standard}, {"jsoc", WcsStyle::Jsoc}}),
          "CRVAL2: 0, which FITS tools place correctly, or the patch's centre, as the JSOC writes it."),
      entry<&S::inversion, &InversionOptions::pdfi, &PdfiOptions::keep_terms>(
          "output.terms", boolean(), "Also writes each term's own electric field."),
      entry<&S::inversion, &InversionOptions::parts>(
          "output.parts", boolean(),
          "Also writes the emergence and shear parts of both fluxes, and G_theta."),
      entry<&S::inversion, &InversionOptions::keep_fitted>(
          "output.fitted", boolean(),
          "Also writes the velocity that fit or dave4vm finds, and the fit's false Doppler velocity and "
          "Doppler residual."),
      entry<&S::write_velocity>("output.velocity", boolean(),
                                "Also writes the plasma velocity perpendicular to B."),
      entry<&S::stored_segments>("output.segments", or_else("all", list_of(output_segment())),
                                 "The maps that run and pdfi store. With a list, even an empty one, they "
                                 "also store the totals that a report needs."),
  };
}

Entries synth_entries() {
  using Y = SynthSettings;
  using R = RingOptions;
  return {
      entry<&S::synth, &Y::records>("synth.records", whole(1, 1000000), "The number of records."),
      entry<&S::synth, &Y::size>("synth.size", grid_size(),
                                 "Their width and height, in pixels of 0.03 degrees."),
      entry<&S::synth, &Y::cadence>("synth.cadence", number(2, 1e5), "The seconds between them."),
      entry<&S::synth, &Y::number>("synth.number", region(), "Their region number."),
      entry<&S::synth, &Y::latitude>("synth.latitude", number(-89, 89),
                                     "The latitude of the patch's centre, in degrees."),
      entry<&S::synth, &Y::view_angle>("synth.view_angle", number(-80, 80),
                                       "The angle there between the vertical and the line of sight, in "
                                       "degrees. Positive is west of disc centre."),
      entry<&S::synth, &Y::scene>(
          "synth.scene", choice<SynthScene>({{"rings", SynthScene::Rings}, {"stirred", SynthScene::Stirred}}),
          "Whether the rings move as one body, or are also stirred by random cells and a turning spot. In a "
          "long series, the stirring swings back and forth."),
      entry<&S::synth, &Y::stirring, &StirOptions::speed>("synth.stir", number(0, 10),
                                                          "The rms speed of the stirring, in km/s."),
      entry<&S::synth, &Y::stirring, &StirOptions::parallel>(
          "synth.parallel", number(0, 10),
          "The rms speed of the flow along B in the stirred scene, in km/s."),
      entry<&S::synth, &Y::rings, &R::field>("synth.field", number(0, 1e6),
                                             "The field on a ring's centre line, in G."),
      entry<&S::synth, &Y::rings, &R::twist>(
          "synth.twist", number(-10, 10),
          "The poloidal over the toroidal field, one tube radius from that line."),
      entry<&S::synth, &Y::rings, &R::rise>("synth.rise", number(-100, 100),
                                            "The rings' upward speed, in km/s."),
      entry<&S::synth, &Y::rings, &R::drift>("synth.drift", number(-100, 100),
                                             "Their westward speed, in km/s."),
      entry<&S::synth, &Y::noise>(
          "synth.noise", boolean(),
          "Adds noise to B, at the levels of uncertainty.radial and uncertainty.horizontal."),
      entry<&S::synth, &Y::seed>("synth.seed", seed(), "The seed of that noise, and of the stirring."),
      entry<&S::synth, &Y::velocity>("synth.velocity", boolean(),
                                     "Also writes the true horizontal velocity, so that nothing is tracked."),
  };
}

}  // namespace

const std::vector<SettingEntry>& setting_entries() {
  static const Entries kEntries = [] {
    Entries all;
    for (const auto group :
         {series_entries, clean_entries, flct_entries, inversion_entries, uncertainty_entries, budget_entries,
          potential_entries, file_entries, synth_entries}) {
      for (SettingEntry& next : group()) all.push_back(std::move(next));
    }
    return all;
  }();
  return kEntries;
}

}  // namespace poynting
