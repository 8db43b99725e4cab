#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace poynting {

/// The wanted cells of one line of a table.
struct TableRow {
  std::vector<std::string> cells;
  bool decimal_commas = false;  ///< Whether the table's numbers have them.

  /// Empty unless the cell is a number in the table's style.
  std::optional<double> number(std::size_t column) const;
};

/// Reads CSV as spreadsheets save it: with commas, semicolons, tabs, bars or blanks, with quotes, titles
/// above the header, empty rows and further columns. Each column is given by the names that it may have, in
/// lower case. Returns false if no line is such a header. A UsageError, also one from `take`, gets the line's
/// number.
bool read_table(const std::string& text, const std::vector<std::vector<std::string_view>>& columns,
                const std::function<void(const TableRow&)>& take);

}  // namespace poynting
