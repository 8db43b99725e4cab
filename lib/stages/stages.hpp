#pragma once

#include "batch/outcome.hpp"
#include "record/lines.hpp"
#include "steps/doppcal.hpp"
#include "steps/image_pair.hpp"
#include "steps/nudge.hpp"
#include "steps/potential.hpp"
#include "steps/report_files.hpp"
#include "steps/resample.hpp"

namespace poynting {

/// One stage for each batch command.

Stage prep_stage();
Stage flct_stage();
Stage pad_stage();

Stage resample_stage(ResampleRequest request);

Stage image_pair_stage(ImagePairRequest request);

/// Input records to output records.
Stage pdfi_stage();
/// The same from any input, with remapping and tracking where they are needed.
Stage run_stage();

Stage potential_stage(Volume volume);

Stage trace_stage(std::vector<Place> seeds);

Stage nudge_stage(NudgeRequest request);
Stage series_nudge_stage(std::optional<double> thickness);

Stage downsample_stage(Shape factor);

enum class MatchedBoundary { Zero, OfModel };
Stage match_stage(MatchedBoundary boundary);

/// Throws a UsageError unless the format is one of format_names().
Stage export_stage(const std::string& format, const BatchOptions& options);
std::vector<std::string> format_names();

Stage verify_stage();
/// Turns failed checks into errors, and gives the table that `verify` prints.
std::string judge_checks(Outcome& outcome);

Stage doppcal_stage(PilMasks masks, const std::string& output);

Stage synth_stage();

Stage report_stage(ReportRequest request);

/// What `info` prints. The stage fills it in.
struct Listing {
  std::string text;
  std::string json;
};
enum class Depth { Headers, Checksums };
Stage info_stage(Depth depth, const BatchOptions& options, Listing& listing);

}  // namespace poynting
