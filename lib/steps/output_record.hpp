#pragma once

#include "batch/plan.hpp"
#include "inversion/checks.hpp"
#include "inversion/inverter.hpp"

namespace poynting {

/// A cgem.pdfi_output record in memory.
struct OutputRecord {
  RecordInfo info;
  Solution solution;
  /// A downsampled record stores these, since they no longer follow from its B and its masks.
  std::optional<MagneticField> stored_rate;
  std::optional<EdgeVector> stored_inductive;
};

/// How one part of the fluxes is stored.
struct StoredPart {
  Field<Cell> FluxParts::*map;
  const Segment<Cell>* segment;
  const char* keyword;  ///< Of its total.
};
const std::vector<StoredPart>& stored_parts();

/// Records in `info` how a pair was solved.
void note_method(RecordInfo& info, const InversionOptions& options);
/// False for a record that was made without the Faraday step.
bool obeys_faraday(const RecordInfo& info);
BoundaryField boundary_in(const RecordInfo& info);
/// The dB/dt that the record's field is meant to drive.
MagneticField driven_rate(const OutputRecord& record);
/// The same for its inductive term alone, which has no fringe around the mask.
MagneticField inductive_rate(const OutputRecord& record);

/// The segments that read_output() takes from this record.
SegmentList output_segments(const Record& record);
OutputRecord read_output(RecordReader& reader);
OutputRecord read_output(const Series& series, const Record& record);
/// What storing can have done to the record that this reader holds.
Rounding rounding_of(const RecordReader& reader);

Metrics totals_of(const OutputRecord& record);
/// Returns the writer, for further segments. `keywords` go into every header, after the totals, and
/// `of_energy` into that of Srll alone.
RecordWriter write_output(Draft& draft, const OutputRecord& record, const WriteOptions& options,
                          const Header& keywords = {}, const Header& of_energy = {});

/// Adds a task for each complete output record, named for `family`, with its inputs and sizes filled in.
/// `finish` gives it its work, or returns false to drop it. A record that `passes_over` accepts gets neither
/// task nor note.
void plan_for_outputs(const PlanInput& input, Plan& plan, Family family, const std::string& maker,
                      const std::function<bool(const Series&, const Record&, Task&)>& finish,
                      bool (*passes_over)(const Record&) = nullptr);
Shape cells_of_output(const Record& record);

}  // namespace poynting
