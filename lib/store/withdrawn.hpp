#pragma once

#include "store/draft.hpp"

namespace poynting {

/// Where results go that must leave the user's sight. Nothing in it is ever deleted.
inline constexpr const char* kWithdrawn = ".withdrawn";

/// Moves a record's files, and last its receipt, into a folder of their own there. The caller holds the
/// record's lock. A move that a crash cut short is finished by the next.
void withdraw(const OutputFolder& folder, const std::string& record, const Receipt& receipt,
              const OverwritePolicy& policy);

/// The records that have left this folder, and have not been made again.
std::set<std::string> withdrawn_records(const OutputFolder& folder);

}  // namespace poynting
