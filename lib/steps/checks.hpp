#pragma once

#include "steps/output_record.hpp"

namespace poynting {

/// The checks of `verify`, as metrics. Each check has a figure of its name for the error, and one that ends
/// in "_allowed" for what rounding explains. Both are over the peak of what is compared.

/// `record` was read from `reader`, which has all that output_segments() lists.
/// `b` is the mean of the record's two fields.
Metrics check_output(RecordReader& reader, const OutputRecord& record, const MagneticField& b);
/// The reader has the two horizontal components and dBr/dt, and may have the rails.
Metrics check_nudge(RecordReader& reader);

/// A sentence on each check that fails.
std::vector<std::string> failed_checks(const Metrics& metrics);

}  // namespace poynting
