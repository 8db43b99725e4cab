#include "catalog/bias_table.hpp"

#include "base/error.hpp"
#include "record/table.hpp"
#include "record/text_file.hpp"

namespace poynting {
namespace {

void add_row(BiasTable& table, const TableRow& row) {
  // doppcal leaves the bias empty where a record has no inversion lines.
  if (row.cells[1].empty()) return;
  const auto time = parse_time(row.cells[0]);
  if (!time) throw UsageError("'{}' is no time; write it like 2011.02.15_00:00:00_TAI", row.cells[0]);
  const auto bias = row.number(1);
  if (!bias || std::abs(*bias) > 1e4)
    throw UsageError("'{}' is no bias; write it in m/s, like 150.5", row.cells[1]);
  if (table.emplace(*time, *bias).first->second != *bias)
    throw UsageError("an earlier line gives another bias for this time; keep one");
}

}  // namespace

BiasTable parse_bias_table(const std::string& text) {
  BiasTable table;
  if (!read_table(text, {{"t_rec"}, {"doppbias"}}, [&](const TableRow& row) { add_row(table, row); }))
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
