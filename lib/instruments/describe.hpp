#pragma once

#include "instruments/instrument.hpp"

namespace poynting {

/// Asks the instruments what a file is. Reads only its header, and never throws for a bad file.
Description describe(const FileLocation& file);
/// The same for a slice that the user says is this segment.
Description describe_as(const std::string& path, const SegmentInfo& segment);
/// Reads the pixels, and sets `version`, or else notes a problem.
void find_version(InputFile& file);

}  // namespace poynting
