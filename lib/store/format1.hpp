#pragma once

#include "instruments/input_file.hpp"

namespace poynting {

/// How receipts of format 1 knew these segments of a record: by their headers, if those had a DATASUM.
/// Throws a FileError if one cannot be read.
std::uint64_t format1_fingerprint(const Record& record, const SegmentList& segments);

}  // namespace poynting
