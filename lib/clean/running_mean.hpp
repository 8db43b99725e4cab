#pragma once

#include "grid/snapshot.hpp"

namespace poynting {

/// Replaces each value of one record by that of a straight line, fitted to the records in its window. They
/// are on one grid, and `seconds` are their times from that record's. In an even window this is the plain
/// mean. At an end or beside a gap, it still belongs to the right time.
///
/// A corner without data stays so, and takes no part in the lines of other records. The line of sight stays
/// as it is.
Snapshot running_mean(const std::vector<Snapshot>& records, const std::vector<double>& seconds,
                      std::size_t middle);

}  // namespace poynting
