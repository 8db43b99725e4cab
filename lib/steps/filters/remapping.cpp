// From an instrument's pixels to an input record: calibrates the Doppler velocity, and remaps.
#include "steps/filters/remapping.hpp"

#include "batch/log.hpp"
#include "instruments/ccd_frame.hpp"
#include "prep/remap.hpp"
#include "resume/task.hpp"
#include "steps/filter.hpp"

namespace poynting {
namespace {

InputRecord apply_remapping(const FilterInput& input) {
  log_debug("remapping " + input.label);
  RecordInfo info = input.own().info;
  const Observation& observation = *input.own().observation;
  Image doppler;
  if (!observation.doppler.empty()) {
    const auto given = input.given_bias;
    const DopplerBias bias =
        given ? DopplerBias{*given, 0} : estimate_bias(find_inversion_lines(observation).samples);
    if (given) info.carried.set("DOPPBIAS", *given, "[m/s] Convective bias, as given");
    if (!given) note_bias(info, bias, input.label);
    doppler = corrected_doppler(observation, bias.velocity);
  }
  const PixelVector& b = input.own().unflipped ? *input.own().unflipped : observation.b;
  Remapped remapped = with_file_error(input.path, [&] { return remap(observation, b, doppler); });
  if (remapped.hidden > 0)
    info.provenance.remarks.insert(
        fmt::format("{}: {} pixels of the patch are off the disc, behind the limb, and are masked",
                    input.label, remapped.hidden));
  info.bad_pixels = remapped.blank + remapped.hidden;
  return {.info = std::move(info),
          .data = std::move(remapped.snapshot),
          .find_sight = std::move(remapped.find_sight)};
}

}  // namespace

const Filter& remapping_filter() {
  static const Filter kFilter{kPrep,
                              [](const Settings& /*settings*/, const SeriesTraits& series) {
                                return series.observed ? std::optional(Reach{}) : std::nullopt;
                              },
                              apply_remapping};
  return kFilter;
}

std::vector<Condition> prep_conditions() {
  return {
      {{"prep.centre", "prep.reference_time", "prep.size", "prep.ccd_angle"},
       "the input is in the frame of the CCD, as full discs are; for a part of a CEA patch, use budget.areas",
       [](const Settings& /*settings*/, const Task& task) {
         return task.any_source([](const Source& source) {
           return dynamic_cast<const CcdImager*>(source.series->magnetograph) != nullptr;
         });
       }},
      {{"prep.number"},
       "the input is full discs",
       [](const Settings& /*settings*/, const Task& task) {
         return task.any_source([](const Source& source) {
           return source.series->magnetograph != nullptr && source.series->magnetograph->needs_patch();
         });
       }},
      {{"prep.doppler_bias", "prep.bias_table"},
       "Doppler data are used",
       [](const Settings& /*settings*/, const Task& task) { return task.reads_doppler_data(); }}};
}

void note_bias(RecordInfo& info, DopplerBias bias, const std::string& label) {
  if (bias.pixels < kFewestBiasPixels) {
    info.provenance.warnings.insert(
        fmt::format("{}: its Doppler bias rests on only {} pixels, which is too few; give prep.doppler_bias "
                    "or prep.bias_table",
                    label, bias.pixels));
  }
  info.carried.set("DOPPBIAS", bias.velocity, "[m/s] Convective bias");
  info.carried.set("DOPPNPIX", bias.pixels, "Pixels that it was measured on");
}

}  // namespace poynting
