#include "record/kept_keywords.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace poynting {
namespace {

std::optional<Header::Value> value_in(const Header& header, std::string_view key) {
  if (const auto number = header.number(key)) return *number;
  if (const auto flag = header.flag(key)) return *flag ? 1.0 : 0.0;
  const auto text = header.text(key);
  if (!text || text->empty() || lower_case(*text).ends_with("nan")) return {};
  return *text;
}

std::optional<Header::Value> value_named(const KeptKeywords& keywords, const std::string& name) {
  const auto found = std::find_if(keywords.begin(), keywords.end(),
                                  [&](const KeptKeyword& kept) { return kept.name == name; });
  return found != keywords.end() ? found->value : std::nullopt;
}

}  // namespace

KeptKeywords keep_keywords(const Header& header, const std::vector<std::string>& names) {
  const KeptKeywords earlier = read_kept(header);
  KeptKeywords kept;
  for (const std::string& name : names) {
    const auto value = value_named(earlier, name);
    kept.push_back({name, value ? value : value_in(header, name)});
  }
  return kept;
}

KeptKeywords read_kept(const Header& header) {
  KeptKeywords kept;
  for (int n = 1; const auto name = header.text("KEYWD" + std::to_string(n)); ++n)
    kept.push_back({*name, value_in(header, "KEYVAL" + std::to_string(n))});
  return kept;
}

void write_kept(const KeptKeywords& keywords, Header& header) {
  int n = 0;
  for (const auto& [name, value] : keywords) {
    header.set("KEYWD" + std::to_string(++n), name, "A keyword of the input");
    if (value) header.set("KEYVAL" + std::to_string(n), *value, "Its value");
  }
}

KeptKeywords mean_of(KeptKeywords first, const KeptKeywords& second) {
  for (auto& [name, value] : first) {
    const auto other = value_named(second, name);
    if (!value || !other || value->index() != other->index()) {
      value.reset();
    } else if (double* number = std::get_if<double>(&*value)) {
      *number = 0.5 * *number + 0.5 * std::get<double>(*other);
    }
  }
  return first;
}

}  // namespace poynting
