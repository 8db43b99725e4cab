#include "steps/field_maps.hpp"

#include "grid/interpolate.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

SegmentList parts_of(const MagneticSegments& segments, Components components) {
  return components == Components::All ? segments.list() : segments.r.list();
}

MagneticField take_field(RecordReader& reader, const MagneticSegments& segments) {
  return reader.has(segments.h.lon) ? reader.take(segments) : MagneticField{{}, reader.take(segments.r)};
}

void take_output(RecordReader& reader, FieldMap& map) {
  if (!reader.has(kBefore.r) || !reader.has(kAfter.r)) {
    map.staggered = take_field(reader, reader.has(kAfter.r) ? kAfter : kBefore);
    return;
  }
  const MagneticField before = take_field(reader, kBefore);
  const MagneticField after = take_field(reader, kAfter);
  map.staggered = {before.h.lon.empty() ? FaceVector{} : mean(before.h, after.h), mean(before.r, after.r)};
  map.br_rate =
      1 / with_file_error(reader.path(), [&] { return interval_of(map.info); }) * (after.r - before.r);
}

void take_lone_map(RecordReader& reader, FieldMap& map) {
  Image br = reader.take_pixels(kMapBr);
  map.info.bad_pixels += std::count_if(br.begin(), br.end(), [](double value) { return std::isnan(value); });
  const Shape cells = map.info.frame.cells();
  if (br.shape() == cells) {
    map.staggered.r = Field<Cell>(std::move(br));
  } else {
    map.corners =
        share(CornerVector{{Field<Corner>(cells, 0), Field<Corner>(cells, 0)}, Field<Corner>(std::move(br))});
  }
}

template <class Where>
Field<Where> zero_filled(Field<Where> field) {
  for (double& value : field) value = finite_or_zero(value);
  return field;
}

}  // namespace

void FieldMap::stagger(const Settings& settings, bool with_padding) {
  if (!corners) return;
  InputRecord record{std::move(info), {std::exchange(corners, nullptr), nullptr, nullptr, nullptr, nullptr}};
  if (with_padding) record = padded(std::move(record), settings);
  info = std::move(record.info);
  require_solvable(info.frame.cells());
  staggered = poynting::stagger(info.frame.patch(), *record.data.b);
}

void FieldMap::fill_missing() {
  if (corners) corners = share(map_components(*corners, zero_filled<Corner>));
  staggered = {{zero_filled(std::move(staggered.h.lon)), zero_filled(std::move(staggered.h.lat))},
               zero_filled(std::move(staggered.r))};
  if (br_rate) br_rate = zero_filled(std::move(*br_rate));
}

std::vector<Family> FieldMaps::families() {
  return {Family::Input, Family::Observed, Family::Output, Family::Map};
}

void FieldMaps::note_reads(Plan& plan, Components components) {
  poynting::note_reads(plan, families(), {components == Components::All, false, false, false});
  plan.reads =
      plan.reads + parts_of(kBefore, components) + parts_of(kAfter, components) + SegmentList{&kMapBr};
}

FieldMaps::FieldMaps(const Series& series, const Settings& settings, Components components, Moment moment,
                     const std::shared_ptr<RecordCaches>& caches, Plan& plan)
    : series_(series), settings_(settings), components_(components), moment_(moment) {
  if (is_snapshot(series.family)) {
    // Undoing a flip changes Br too, so a SHARP's horizontal field is read where it is there.
    const bool horizontal = components == Components::All ||
                            (series.family != Family::Input && series.any_has(field_segments(series)));
    const Timeline& timeline =
        observations_.emplace(series, settings, Parts{horizontal, false, false, false}, caches, plan)
            .timeline();
    for (int k = 0; k < timeline.size(); ++k) records_.push_back(&timeline[k]);
    return;
  }
  if (series.family == Family::Map && components == Components::All) {
    plan.notes.push_back(
        {Severity::Refused,
         "a map of Br has no horizontal field; give whole records, or ask only for what Br gives"});
    return;
  }
  for (const Record& record : series.records) {
    if (is_usable(series, record, segments(record), plan)) records_.push_back(&record);
  }
  plan.usable_records += size();
}

SegmentList FieldMaps::segments(const Record& record) const {
  if (series_.family == Family::Map) return {&kMapBr};
  if (series_.family == Family::Potential) return parts_of(kPhotosphere, components_);
  // The files of one time alone, as a model may write them, count as they are.
  const bool only_before = !series_.any_has(kAfter.r.list()) && record.find(kBefore.r) != nullptr;
  const bool with_before = moment_ == Moment::Middle && series_.any_has(kBefore.r.list());
  if (only_before) return parts_of(kBefore, components_);
  return parts_of(kAfter, components_) + (with_before ? parts_of(kBefore, components_) : SegmentList{});
}

const std::string& FieldMaps::path(int k) const {
  return observations_ ? observations_->path(k) : record(k).find(*segments(record(k))[0])->path;
}

Shape FieldMaps::cells(int k) const {
  return observations_ ? observations_->padded_corners(k)
                       : record(k).find(*segments(record(k))[0])->about.shape;
}

Task FieldMaps::task(Family family, int k, const std::string& maker) const {
  Task task;
  task.name = record_name(family, series_.number, record(k).time);
  task.time = record(k).time;
  task.anchor = &record(k);
  task.recipe.maker = maker;
  depend(task, k);
  return task;
}

void FieldMaps::depend(Task& task, int k) const {
  if (observations_) return observations_->depend(task, k);
  task.sources.push_back({&series_, &record(k), segments(record(k))});
}

FieldMap FieldMaps::load(int k) const {
  if (observations_) {
    const SharedRecord record = observations_->load(k);
    return {record->info, record->data.b, {}, {}};
  }
  RecordReader reader(series_, record(k), segments(record(k)), settings_.read);
  FieldMap map{reader.info(), {}, {}, {}};
  if (series_.family == Family::Map) take_lone_map(reader, map);
  if (series_.family == Family::Potential) map.staggered = take_field(reader, kPhotosphere);
  if (series_.family == Family::Output) take_output(reader, map);
  report_flaws(series_, record(k), map.info);
  return map;
}

}  // namespace poynting
