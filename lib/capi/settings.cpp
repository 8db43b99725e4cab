#include "capi/settings.hpp"

#include "base/text.hpp"
#include "capi/boundary.hpp"

using namespace poynting;
using namespace poynting::capi;

namespace {

struct NamedSetting {
  std::string key;
  std::string unit;
  std::function<void(poynting_settings&, const std::string&)> set;
};

double value_of(const Parameter& parameter, const std::string& key, const std::string& text) {
  constexpr std::array<std::string_view, 2> kFlags{"false", "true"};
  const std::span<const std::string_view> words =
      parameter.kind == Parameter::Kind::Flag ? kFlags : parameter.words;
  if (const auto found = std::find(words.begin(), words.end(), text); found != words.end())
    return static_cast<double>(found - words.begin());
  const auto number = parameter.kind == Parameter::Kind::Word ? std::nullopt : parse_number(text);
  if (number && parameter.allows(*number)) return *number;
  const char* kind = parameter.kind == Parameter::Kind::Number      ? "a"
                     : parameter.kind == Parameter::Kind::OddNumber ? "an odd"
                                                                    : "a whole";
  throw UsageError("{} must be {}, not '{}'", key,
                   words.empty() ? fmt::format("{} number from {:g} to {:g}", kind, parameter.range.least,
                                               parameter.range.most)
                                 : join({words.begin(), words.end()}, " or "),
                   printable(text));
}

void set_terms(poynting_settings& settings, const std::string& text) {
  const auto terms = parse_terms(text);
  if (!terms && text != "auto")
    throw UsageError("pdfi.terms must be auto, or P with any of D, F and I, not '{}'", printable(text));
  settings.terms = terms;
}

void set_faraday(poynting_settings& settings, const std::string& text) {
  constexpr Parameter kFlag{"faraday", 1, {0, 1}, "", "", Parameter::Kind::Flag};
  settings.options.faraday = value_of(kFlag, "inversion.faraday", text) != 0;
}

const std::vector<NamedSetting>& named_settings() {
  static const auto kAll = [] {
    std::vector<NamedSetting> all{{"inversion.faraday", "", set_faraday}, {"pdfi.terms", "", set_terms}};
    const auto add = [&](std::string_view group, std::span<const Parameter> parameters) {
      for (const Parameter& parameter : parameters) {
        const std::string key = fmt::format("{}.{}", group, parameter.name);
        all.push_back({key, std::string(parameter.unit),
                       [&parameter, key](poynting_settings& settings, const std::string& text) {
                         settings.options.set(parameter, value_of(parameter, key, text));
                       }});
      }
    };
    add("pdfi", pdfi_parameters());
    for (const Method* method : methods()) add(method->name, method->parameters);
    return all;
  }();
  return kAll;
}

const NamedSetting* setting_at(int place) {
  return place >= 0 && place < std::ssize(named_settings()) ? &named_settings()[place] : nullptr;
}

/// Of two methods' settings with one short name, that of the chosen method counts.
const NamedSetting& setting_named(std::string_view name, const Method& method) {
  const auto& all = named_settings();
  auto found = std::find_if(all.begin(), all.end(), [&](const NamedSetting& setting) {
    return setting.key == name || setting.key == fmt::format("{}.{}", method.name, name);
  });
  if (found == all.end())
    found = std::find_if(all.begin(), all.end(), [&](const NamedSetting& setting) {
      return setting.key.ends_with("." + std::string(name));
    });
  if (found == all.end())
    throw UsageError("there is no setting '{}'; poynting_setting_name lists them", printable(name));
  return *found;
}

}  // namespace

poynting_status poynting_settings_create(const char* method, poynting_settings** settings) {
  const auto work = [&] {
    required(settings, "settings") = nullptr;
    const std::string_view name = &required(method, "method");
    std::vector<std::string> names;
    for (const Method* each : methods()) {
      if (names.emplace_back(each->name) == name) *settings = new poynting_settings{{.method = each}};
    }
    if (*settings == nullptr)
      throw UsageError("method must be one of {}, not '{}'", join(names, ", "), printable(name));
  };
  return guarded(std::ref(work));
}

void poynting_settings_destroy(poynting_settings* settings) { delete settings; }

poynting_status poynting_settings_set(poynting_settings* settings, const char* name, const char* value) {
  const auto work = [&] {
    const Method& method = *required(settings, "settings").options.method;
    const NamedSetting& setting = setting_named(&required(name, "name"), method);
    setting.set(*settings, &required(value, "value"));
    const std::string group = setting.key.substr(0, setting.key.find('.'));
    if (group != method.name && group != "pdfi" && group != "inversion")
      warn(fmt::format("{} has no effect on the method {}; leave it out", setting.key, method.name));
  };
  return guarded(std::ref(work));
}

const char* poynting_setting_name(int setting) {
  return setting_at(setting) != nullptr ? setting_at(setting)->key.c_str() : nullptr;
}

const char* poynting_setting_unit(int setting) {
  return setting_at(setting) != nullptr ? setting_at(setting)->unit.c_str() : nullptr;
}
