#include "pipeline/series/bias_table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "record/text_file.hpp"

namespace poynting {
namespace {

std::vector<std::string> fields_of(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  return fields;
}

struct Columns {
  char separator;
  std::size_t time;
  std::size_t bias;
  std::size_t count;
};

std::optional<Columns> columns_in(const std::string& line) {
  for (const char separator : {',', ';', '\t', '|'}) {
    const std::vector<std::string> names = fields_of(lower_case(line), separator);
    const auto place = [&](const char* name) {
      return static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
    };
    if (std::max(place("t_rec"), place("doppbias")) < names.size())
      return Columns{separator, place("t_rec"), place("doppbias"), names.size()};
  }
  return {};
}

void add_row(BiasTable& table, const Columns& columns, std::vector<std::string> fields) {
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  if (fields.size() > columns.count)
    throw UsageError("it has more fields than the header; write decimals with a point");
  fields.resize(columns.count);
  // doppcal leaves the bias empty where a record has no inversion lines.
  if (fields[columns.bias].empty()) return;
  const auto time = parse_time(fields[columns.time]);
  if (!time) throw UsageError("'{}' is no time; write it like 2011.02.15_00:00:00_TAI", fields[columns.time]);
  if (columns.separator == ';')
    std::replace(fields[columns.bias].begin(), fields[columns.bias].end(), ',', '.');
  const auto bias = parse_number(fields[columns.bias]);
  if (!bias || std::abs(*bias) > 1e4)
    throw UsageError("'{}' is no bias; write it in m/s, like 150.5", fields[columns.bias]);
  if (table.emplace(*time, *bias).first->second != *bias)
    throw UsageError("an earlier line gives another bias for this time; keep one");
}

}  // namespace

BiasTable parse_bias_table(const std::string& text) {
  BiasTable table;
  std::optional<Columns> columns;
  int number = 0;
  for (const std::string& line : split(text, '\n')) {
    ++number;
    try {
      if (const auto header = columns_in(line)) {
        columns = header;
      } else if (columns && !trim(line).starts_with('#')) {
        add_row(table, *columns, fields_of(line, columns->separator));
      }
    } catch (const UsageError& error) {
      throw UsageError("line {}: {}", number, error.what());
    }
  }
  if (!columns)
    throw UsageError(
        "no line names the columns T_REC and DOPPBIAS; add a header, as 'poynting doppcal' writes it");
  return table;
}

BiasTable read_bias_table(const std::string& path) {
  const std::string text = read_text(path);
  try {
    return parse_bias_table(text);
  } catch (const UsageError& error) {
    throw UsageError("{}: {}", path, error.what());
  }
}

}  // namespace poynting
