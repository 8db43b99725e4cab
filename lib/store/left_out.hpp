#pragma once

#include <functional>

#include "record/omission.hpp"
#include "store/folder.hpp"

/// An output folder remembers why a record has no result, for the report.
namespace poynting {

/// Empty if the folder has no such list, or a damaged one.
LeftOut read_left_out(const OutputFolder& folder, int region);

/// Changes a region's list under its lock, so that shards can share it.
void update_left_out(const OutputFolder& folder, int region, const std::function<void(LeftOut&)>& change);

}  // namespace poynting
