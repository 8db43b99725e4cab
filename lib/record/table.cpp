#include "record/table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace poynting {
namespace {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::vector<std::string> fields_of(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char c : separator == ' ' ? trim(line) : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c != separator || quoted) {
      fields.back() += c;
    } else if (separator != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  return fields;
}

struct Layout {
  char separator;
  std::vector<std::size_t> places;
  std::size_t width;
};

std::optional<Layout> layout_in(std::string_view line,
                                const std::vector<std::vector<std::string_view>>& columns) {
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    const std::vector<std::string> names =
        fields_of(lower_case(line.substr(line.starts_with('#') ? 1 : 0)), separator);
    Layout layout{separator, {}, names.size()};
    for (const auto& aliases : columns) {
      const auto found = std::find_first_of(names.begin(), names.end(), aliases.begin(), aliases.end());
      if (found == names.end()) break;
      if (std::find_first_of(found + 1, names.end(), aliases.begin(), aliases.end()) != names.end())
        throw UsageError("two columns are named {}; keep one", *found);
      layout.places.push_back(found - names.begin());
    }
    if (layout.places.size() == columns.size()) return layout;
  }
  return {};
}

/// A spreadsheet writes the result of a failed formula as #N/A, #REF! and the like, in any language. Those
/// are cells.
bool is_comment(std::string_view line) {
  line = trim(line);
  const std::string_view first = line.substr(0, line.find_first_of(",;\t| "));
  const bool failed_formula =
      first.size() > 2 && first.size() < line.size() &&
      std::none_of(first.begin(), first.end(), [](char c) { return c >= 'a' && c <= 'z'; }) &&
      (first.ends_with('!') || first.ends_with('?') || first.starts_with("#N/") || first == "#NV" ||
       first == "#GETTING_DATA" ||
       (first.size() > 3 && first.find_first_not_of('#') == std::string::npos && line[first.size()] != ' '));
  return line.starts_with('#') && !failed_formula;
}

/// A quoted cell may hold line ends.
std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines = split(replaced(replaced(text, "\u00a0", " "), "\u2212", "-"), '\n');
  const auto is_open = [](const std::string& line) {
    return std::count(line.begin(), line.end(), '"') % 2 == 1;
  };
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    const auto end = is_open(*line) ? std::find_if(line + 1, lines.end(), is_open) : lines.end();
    const std::size_t quote = line->rfind('"');
    if (end == lines.end() ||
        (quote > 0 && std::string_view(",;\t|").find((*line)[quote - 1]) == std::string::npos))
      continue;
    for (auto next = line + 1; next <= end; ++next) *line += " " + std::exchange(*next, "");
  }
  return lines;
}

}  // namespace

std::optional<double> TableRow::number(std::size_t column) const {
  const std::string& cell = cells.at(column);
  if (!decimal_commas) return parse_number(cell);
  // Beside decimal commas, the point of 1.250 may group thousands.
  const bool ambiguous = cell.find('.') != std::string::npos && cell.size() == cell.find('.') + 4;
  return ambiguous ? std::nullopt : parse_number(replaced(cell, ",", "."));
}

bool read_table(const std::string& text, const std::vector<std::vector<std::string_view>>& columns,
                const std::function<void(const TableRow&)>& take) {
  std::optional<Layout> layout;
  std::vector<std::pair<int, TableRow>> rows;
  bool decimal_commas = false;
  int number = 0;
  try {
    for (const std::string& line : lines_of(text)) {
      ++number;
      const auto header = layout_in(trim(line).starts_with('#') ? trim(line) : line, columns);
      if (header) layout = header;
      if (header || !layout || is_comment(line)) continue;
      std::vector<std::string> fields = fields_of(line, layout->separator);
      while (!fields.empty() && fields.back().empty()) fields.pop_back();
      if (fields.empty()) continue;
      if (fields.size() > layout->width)
        throw UsageError("it has more fields than the header; write decimals with a point");
      fields.resize(layout->width);
      TableRow& row = rows.emplace_back(number, TableRow{}).second;
      for (const std::size_t place : layout->places) {
        const std::string& cell = row.cells.emplace_back(fields[place]);
        // In 1,250 the comma may group thousands, unless the semicolons say otherwise.
        const std::size_t comma = cell.find(',');
        decimal_commas |= comma != std::string::npos &&
                          (layout->separator == ';' || cell.size() != comma + 4) &&
                          parse_number(replaced(cell, ",", "."));
      }
    }
    for (auto& [line, row] : rows) {
      number = line;
      row.decimal_commas = decimal_commas;
      take(row);
    }
  } catch (const UsageError& error) {
    throw UsageError("line {}: {}", number, error.what());
  }
  return layout.has_value();
}

}  // namespace poynting
