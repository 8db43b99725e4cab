#include "steps/boxes.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "steps/filters/remapping.hpp"

namespace poynting {
namespace {

/// In degrees a day: how the Earth's Carrington longitude falls, and by how much the orbits of the Earth and
/// of SDO change that.
constexpr double kSynodicRate = 13.2;
constexpr double kSynodicSpread = 0.2;
/// By which the JSOC has corrected CRLN_OBS, in degrees, and the bit of CALVER64 that marks it.
constexpr double kLongitudeCorrection = -0.0819222;
constexpr std::int64_t kCorrectedBit = std::int64_t{1} << 28;

bool is_remapped(const InputRecord& record) {
  const auto& steps = record.info.provenance.steps;
  return record.observation ||
         std::any_of(steps.begin(), steps.end(), [](const Step& step) { return step.kind == kPrep.kind; });
}

Frame inner_frame(const InputRecord& record) { return record.info.frame.unpadded(record.info.padding); }

/// What the longitude of a box does between two records if the box just follows its region. All is in
/// degrees.
class RegionDrift {
 public:
  RegionDrift(const InputRecord& first, const InputRecord& second)
      : days_((second.info.t_obs - first.info.t_obs) / kDaySeconds),
        step_(first.info.frame.step_x()),
        remapped_(is_remapped(first)) {
    const Header& a = first.info.carried;
    const Header& b = second.info.carried;
    const double observer =
        degrees_between(a.number("CRLN_OBS").value_or(NAN), b.number("CRLN_OBS").value_or(NAN));
    const double unexplained = observer + kSynodicRate * days_;
    const double slack = 0.005 + kSynodicSpread * std::abs(days_);
    const auto corrected = [](const Header& header) {
      return (header.integer("CALVER64").value_or(0) & kCorrectedBit) != 0 ? 1 : 0;
    };
    if (2 * slack > std::abs(kLongitudeCorrection)) {
      jump_ =
          a.has("CALVER64") && b.has("CALVER64") ? (corrected(b) - corrected(a)) * kLongitudeCorrection : 0;
    } else if (std::abs(std::abs(unexplained) - std::abs(kLongitudeCorrection)) < slack) {
      jump_ = std::copysign(kLongitudeCorrection, unexplained);
    }
    cut_from_disc_ = remapped_ && !a.has("HARPNUM");
    const Frame frame = inner_frame(first);
    by_law_ = tracking_rate(frame.y(0.5 * frame.cells().rows)) * days_ * kDaySeconds;
    const auto stated = a.number("OMEGA_DT");
    if (remapped_ && std::abs(unexplained - jump_) < slack)
      expected_ = stated ? *stated * days_ + observer - jump_ : by_law_;
    // The JSOC's law differs from ours by up to this.
    constexpr double kLawSpread = 0.3;
    slack_ = 0.25 * step_ + (stated ? 0 : kLawSpread * std::abs(days_));
  }

  double expected() const { return expected_ + jump_; }

  bool explains(double change) const {
    const auto in_range = [&](double rest) {
      return rest >= std::min({0.0, by_law_, expected_}) - slack_ &&
             rest <= std::max({0.0, by_law_, expected_}) + slack_;
    };
    // The JSOC's own input records count longitude from the central meridian.
    const bool from_meridian =
        !remapped_ && std::abs(change - kSynodicRate * days_) < slack_ + 1.5 * std::abs(days_);
    return in_range(change - jump_) || (!cut_from_disc_ && in_range(change)) || from_meridian;
  }

  /// Whether the patch was cut by a longitude that means two different places.
  bool jumps_on_disc() const { return cut_from_disc_ && jump_ != 0; }

 private:
  double days_;
  double step_;
  bool remapped_;
  bool cut_from_disc_ = false;
  double jump_ = 0;
  double by_law_ = 0;
  double expected_ = 0;
  double slack_ = 0;
};

/// How far west the centre of the other's box has moved over the Sun, in degrees.
double box_motion(const InputRecord& base, const InputRecord& other) {
  const Frame a = inner_frame(base);
  const Frame b = inner_frame(other);
  const RegionDrift drift(base, other);
  const double centres = a.columns_to(b) * a.step_x();
  // A tool that cuts an image leaves CRVAL1 on the region, and moves CRPIX1.
  const double references = degrees_between(base.info.reference_x, other.info.reference_x);
  const bool same_size = a.cells().cols == b.cells().cols;
  if (!is_remapped(base) && drift.explains(references) &&
      !(same_size && std::abs(centres) < 0.05 * a.step_x()))
    return centres - references;
  if (drift.explains(centres)) return 0;
  // Of other programs' records we do not know what CRVAL1 follows.
  return is_remapped(base) || !same_size ? centres - drift.expected() : 0;
}

double snapped(double pixels) {
  return std::abs(pixels - std::round(pixels)) <= 0.05 ? std::round(pixels) : pixels;
}

}  // namespace

std::optional<PixelShift> shift_between(const InputRecord& base, const InputRecord& other) {
  const Frame a = inner_frame(base);
  const Frame b = inner_frame(other);
  const auto as_they_are = a.same_rows(b) ? std::optional(PixelShift{}) : std::nullopt;
  const bool same_steps = std::abs(a.step_x() - b.step_x()) * a.cells().cols <= 0.05 * a.step_x() &&
                          std::abs(a.step_y() - b.step_y()) * a.cells().rows <= 0.05 * a.step_y();
  if (!same_steps || a.geometry() != Geometry::Spherical || b.geometry() != Geometry::Spherical ||
      a.cells().cols * a.step_x() > 359)
    return as_they_are;
  const PixelShift shift{
      as_they_are ? 0 : snapped(b.row_at(a.y(0))),
      snapped(0.5 * (b.cells().cols - a.cells().cols) - box_motion(base, other) / a.step_x())};
  const Shape first = Corner::shape(a.cells());
  const Shape second = Corner::shape(b.cells());
  const bool overlap =
      4 * shared_window(first, second, shift).shape.size() >= std::min(first.size(), second.size());
  return overlap ? shift : as_they_are;
}

bool share_a_box(const InputRecord& base, const InputRecord& other) {
  return base.info.frame.same_rows(other.info.frame) && base.info.padding == other.info.padding &&
         shift_between(base, other) == PixelShift{};
}

std::optional<Snapshot> on_box_of(const InputRecord& base, const InputRecord& other) {
  if (share_a_box(base, other)) return other.data;
  const auto shift = shift_between(base, other);
  if (!shift) return {};
  return pad(shifted(unpad(other.data, other.info.padding), Corner::shape(inner_frame(base).cells()), *shift),
             base.info.padding);
}

std::pair<InputRecord, InputRecord> on_shared_box(const InputRecord& before, const InputRecord& after) {
  const auto shift = shift_between(before, after);
  if (!shift)
    throw DataError(
        "they differ in shape, spacing or latitude, and show too little of one place; give records that are "
        "all on one grid");
  InputRecord first = unpadded(before);
  InputRecord second = unpadded(after);
  const Shape corners = first.data.b->r.shape();
  const Window window = shared_window(corners, second.data.b->r.shape(), *shift);
  // Each keeps its own longitudes.
  const auto cut = [&](InputRecord& record, PixelShift start) {
    const Frame& frame = record.info.frame;
    record.data = shifted(record.data, window.shape, start);
    record.info.frame = {Geometry::Spherical,
                         window.shape,
                         Corner::kExtra,
                         {1, frame.x(start.cols), frame.step_x()},
                         {1, frame.y(start.rows), frame.step_y()},
                         frame.radius()};
  };
  if (*shift == PixelShift{} && first.info.frame.same_rows(second.info.frame)) return {first, second};
  cut(first, {1.0 * window.row, 1.0 * window.col});
  cut(second, {window.row + shift->rows, window.col + shift->cols});

  const std::string pair = fmt::format("the records of region {} at {} and the next", before.info.number,
                                       jsoc_time(before.info.t_rec));
  if (RegionDrift(before, after).jumps_on_disc())
    first.info.provenance.warnings.insert(
        pair +
        " lie on either side of the JSOC's correction of CRLN_OBS by 0.082 degrees, so the patch jumps; "
        "the pair allows for that, but areas do not, so get the older files again");
  if (!is_remapped(before))
    first.info.provenance.warnings.insert(pair +
                                          " differ in shape or place, so they are paired where their "
                                          "coordinates overlap; check CRPIX and CRVAL");
  return {std::move(first), std::move(second)};
}

}  // namespace poynting
