#include "base/hash.hpp"
#include "settings/table.hpp"

namespace poynting {
namespace {

/// Receipts of version 1.0.0 hashed these keys even at their defaults. The list never grows.
bool is_always_stated(const std::string& key) {
  static const std::vector<std::string> kKeys = split(
      "cadence gaps prep.doppler_bias prep.bias_table prep.flips prep.centre prep.reference_time prep.size "
      "prep.number pad.guess flct.sigma flct.threshold flct.threshold_kind flct.low_pass "
      "flct.bias_correction flct.skip flct.ends pdfi.terms pdfi.bmin pdfi.iterations pdfi.sigma_pil "
      "pdfi.los_field pdfi.doppler_region pdfi.boundary pdfi.mask_rule pdfi.masked_terms "
      "uncertainty.samples uncertainty.seed uncertainty.radial uncertainty.horizontal potential.layers "
      "potential.source_surface potential.height potential.sides potential.match potential.bh_weight "
      "potential.net_flux potential.cubes potential.max_height maps.location maps.realisation cartesian.dx "
      "cartesian.dy cartesian.records output.precision output.compress output.wcs output.terms "
      "output.velocity synth.records synth.size synth.cadence synth.number synth.latitude synth.view_angle "
      "synth.field synth.twist synth.rise synth.drift synth.noise synth.seed synth.velocity",
      ' ');
  return std::find(kKeys.begin(), kKeys.end(), key) != kKeys.end();
}

Json nested(const Settings& settings, const Keys& prefixes, Defaults defaults) {
  Json json = Json::object();
  for (const SettingEntry& entry : setting_entries()) {
    if (!includes(prefixes, entry.key)) continue;
    const Json value = entry.write(settings);
    if (defaults == Defaults::Stated || is_always_stated(entry.key) || value != entry.write({}))
      json[Json::json_pointer("/" + join(split(entry.key, '.'), "/"))] = value;
  }
  return json;
}

Json closed_object() {
  return {{"type", "object"}, {"additionalProperties", false}, {"properties", Json::object()}};
}

}  // namespace

std::string name_of(Terms terms) {
  return fmt::format("P{}{}{}", terms.doppler ? "D" : "", terms.flct ? "F" : "", terms.ideal ? "I" : "");
}

std::string settings_json(const Settings& settings, const Keys& prefixes, Defaults defaults) {
  return nested(settings, prefixes, defaults).dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::string settings_json(const Settings& settings) {
  return nested(settings, {""}, Defaults::Stated).dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::uint64_t settings_hash(const Settings& settings, Family family, Keys prefixes,
                            std::string_view arguments) {
  prefixes.insert(prefixes.end(), {keys::kCompression, keys::kWcsStyle});
  if (family == Family::Observed) prefixes.push_back(keys::kObserved);
  if (family == Family::Input || family == Family::Map) prefixes.push_back(keys::kSpacing);
  if (family == Family::Map) prefixes.push_back(keys::kMaps);
  return Hash().add(settings_json(settings, prefixes)).add(arguments).value();
}

std::string settings_schema() {
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "poynting settings"}};
  schema.update(closed_object());
  schema["properties"]["$schema"] = {{"type", "string"}};
  for (const SettingEntry& entry : setting_entries()) {
    const std::vector<std::string> parts = split(entry.key, '.');
    Json* group = &schema;
    if (parts.size() > 1) {
      group = &schema["properties"][parts[0]];
      if (group->is_null()) *group = closed_object();
    }
    Json& property = (*group)["properties"][parts.back()];
    property = {{"description", entry.meaning}, {"default", entry.write({})}};
    property.update(entry.schema);
  }
  return schema.dump(2) + "\n";
}

std::vector<std::string> setting_keys() {
  std::vector<std::string> keys;
  for (const SettingEntry& entry : setting_entries()) keys.push_back(entry.key);
  return keys;
}

std::string settings_table() {
  std::string table = "| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
  for (const SettingEntry& entry : setting_entries()) {
    table += fmt::format("| `{}` | `{}` | {} | {} |\n", entry.key, entry.write({}).dump(), entry.expects,
                         entry.meaning);
  }
  return table;
}

}  // namespace poynting
