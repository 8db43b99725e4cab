#include "steps/input_record.hpp"

#include "base/error.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

std::int64_t count_missing(const Snapshot& data) {
  Mask<Corner> missing(data.b->r.cells(), 0);
  const auto flag = [&](const Field<Corner>& field) {
    if (all_finite(field)) return Field<Corner>();
    const double* values = field.data();
    std::uint8_t* flags = missing.data();
    for (std::size_t k = 0, count = field.size(); k < count; ++k)
      flags[k] |= static_cast<std::uint8_t>(std::isnan(values[k]));
    return Field<Corner>();
  };
  map_components({data.b, data.velocity, nullptr, nullptr, nullptr}, flag);
  return std::count(missing.begin(), missing.end(), 1);
}

}  // namespace

SegmentList doppler_segments(const Record& record) {
  if (SegmentList observed = kDoppler.list() + kSight.list(); record.has(observed)) return observed;
  const InputFile* doppler = record.find(kDoppler);
  if (doppler != nullptr && doppler->about.flat && record.among(kSight.list()).empty())
    return kDoppler.list();
  return record.among(kVerticalVelocity.list());
}

InputRecord read_input(const Series& series, const Record& record, const SegmentList& segments,
                       const ReadOptions& options) {
  RecordReader reader(series, record, segments, options);
  const Shape cells = reader.info().frame.cells();
  const Field<Corner> zero =
      reader.has(kField.h.lon) && reader.has(kSight.r) ? Field<Corner>() : Field<Corner>(cells, 0);
  Snapshot data;
  data.b = share(reader.has(kField.h.lon) ? reader.take(kField)
                                          : CornerVector{{zero, zero}, reader.take(kField.r)});
  if (reader.has(kVelocity.lon)) data.velocity = share(reader.take(kVelocity));
  if (reader.has(kDoppler)) data.doppler = share(reader.take(kDoppler));
  if (reader.has(kVerticalVelocity)) data.doppler = share(-1000 * reader.take(kVerticalVelocity));
  if (reader.has(kSight.r)) data.sight = share(reader.take(kSight));
  if (data.doppler && !data.sight) data.sight = share(CornerVector{{zero, zero}, Field<Corner>(cells, 1)});
  if (reader.has(kFieldError.r)) data.b_error = share(reader.take(kFieldError));
  InputRecord result{reader.info(), std::move(data)};
  // NBADPIX of an earlier stage already counts what is still NaN.
  result.info.bad_pixels = std::max(result.info.bad_pixels, count_missing(result.data));
  return result;
}

std::int64_t count_without_doppler(const Snapshot& data) {
  if (!data.doppler || !data.sight || (all_finite(*data.doppler) && all_finite(data.sight->r))) return 0;
  std::int64_t count = 0;
  for (std::size_t k = 0; k < data.b->r.size(); ++k)
    count +=
        std::isfinite(data.b->r.data()[k]) && std::isnan(data.doppler->data()[k] + data.sight->r.data()[k])
            ? 1
            : 0;
  return count;
}

void write_input(Draft& draft, const InputRecord& record, WriteOptions options) {
  options.precision = Storage::Float64;
  const RecordWriter writer(draft, record.info, options);
  const Snapshot& data = record.data;
  writer.write(kField, *data.b);
  if (data.velocity) writer.write(kVelocity, *data.velocity);
  if (data.doppler) writer.write(kDoppler, *data.doppler);
  if (data.sight) writer.write(kSight, *data.sight);
  if (data.b_error) writer.write(kFieldError, *data.b_error);
}

Padding padding_for(const Frame& frame, int guess) {
  if (frame.patch().is_full_circle()) return {};
  const Padding padding = choose_padding(frame.cells(), guess);
  const Frame whole = frame.padded(padding);
  require_solvable(whole.cells());
  if (padding.any() && frame.geometry() == Geometry::Spherical &&
      std::max(-whole.y(0), whole.y(whole.cells().rows)) >= 90) {
    throw DataError(
        "once padded, the patch runs from latitude {:.2f} to {:.2f} and reaches a pole; lower pad.guess, or "
        "cut the patch",
        whole.y(0), whole.y(whole.cells().rows));
  }
  return padding;
}

InputRecord padded(InputRecord record, const Settings& settings) {
  if (record.info.padding.any()) return record;
  const Padding padding = padding_for(record.info.frame, settings.pad_guess);
  if (!padding.any()) return record;
  record.data = pad(record.data, padding);
  record.info.padding = padding;
  record.info.frame = record.info.frame.padded(padding);
  // A pair whose boxes differ is padded anew.
  auto& steps = record.info.provenance.steps;
  if (steps.empty() || steps.back() != kPadding.provenance(settings))
    steps.push_back(kPadding.provenance(settings));
  return record;
}

InputRecord unpadded(InputRecord record) {
  record.data = unpad(record.data, record.info.padding);
  record.info.frame = record.info.frame.unpadded(std::exchange(record.info.padding, {}));
  return record;
}

}  // namespace poynting
