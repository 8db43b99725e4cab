// The synoptic maps and daily frames of HMI and MDI. An export also holds counts, and the Ml series are
// line-of-sight.

#include "base/angles.hpp"
#include "base/text.hpp"
#include "fits/carrington.hpp"
#include "instruments/quantity.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

bool counts_rotations(const Header& header) { return header.number("CRVAL1") > 36000; }

/// MDI's charts from before the JSOC.
bool has_first_mdi_axes(const Header& header) {
  return lower_case(header.text("CTYPE1").value_or("")) == "carrington time" &&
         lower_case(header.text("CTYPE2").value_or("")) == "sine latitude";
}

/// CRVAL1 is Carrington time, which falls as longitude rises. Longitude rises with the column, whether or not
/// a tool has dropped the sign of CDELT1. CARRTIME is that time at the middle of the whole map.
void repair_longitudes(TidyWcs& map) {
  Header& header = map.header;
  const double value = required_number(header, "CRVAL1");
  const double step = required_number(header, "CDELT1");
  const double from_middle =
      (header.number("CRPIX1").value_or(0) - 0.5 * (map.shape.cols + 1)) * std::abs(step);
  const auto matches = [&](double time) {
    const double gap = degrees_between(header.number("CARRTIME").value_or(NAN), time);
    return std::min(std::abs(gap), std::abs(degrees_between(0, gap + from_middle))) <
           0.01 + 1.1 * std::abs(step);
  };
  const bool exact_time = std::abs(degrees_between(header.number("CARRTIME").value_or(NAN), value)) < 0.01;
  const bool is_time = step < 0 || exact_time || counts_rotations(header);
  if (!is_time) return;
  const bool set_by_hand = !counts_rotations(header) && !matches(value) && matches(-value);
  header.set("CRVAL1", set_by_hand ? value : -value);
  header.set("CDELT1", std::abs(step));
  if (set_by_hand) {
    map.warnings.insert(
        "its CRVAL1 is a longitude, but its CDELT1 is negative, as for Carrington time, so the map is placed "
        "by "
        "CARRTIME; if longitude rises with the column, make CDELT1 positive");
  } else if (header.number("CARRTIME") && !matches(value)) {
    map.warnings.insert(
        "its CRVAL1 and CARRTIME disagree about where it lies, and CRVAL1 is used, as Carrington time; "
        "correct the one that is wrong");
  }
}

class JsocSynoptic final : public Instrument {
 public:
  std::string_view name() const override { return "HMI or MDI synoptic map"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }
  std::span<const QualityBit> quality_bits() const override { return hmi_quality_bits(); }

  Claim claim(const Candidate& file) const override {
    if (has_first_mdi_axes(file.header)) return Claim::Firm;
    const bool ours = file.is_from("hmi") || file.is_from("mdi") || file.stem.starts_with("hmi") ||
                      file.stem.starts_with("mdi");
    if (file.projection == Projection::SineLatitude) return firm_if(ours || counts_rotations(file.header));
    return firm_if(file.projection == Projection::EqualArea
                       ? counts_rotations(file.header) || file.header.has("LON_FRST")
                       : file.projection == Projection::PlateCarree && counts_rotations(file.header) &&
                             file.header.has("CARRTIME") && !file.header.has("CGEMNUM"));
  }

  Identity identify(const Candidate& file) const override {
    return file.projection == Projection::EqualArea ? cut_in_longitude() : weigh_whole_map(file);
  }

  /// 2: CRVAL1 is Carrington time also where CDELT1 is positive.
  int revision(const Candidate& file) const override { return file.header.number("CDELT1") > 0 ? 2 : 1; }

  void repair(TidyWcs& map, const SegmentInfo& /*segment*/) const override {
    Header& header = map.header;
    if (has_first_mdi_axes(header)) {
      header.set("CTYPE1", "CRLN-CEA");
      header.set("CTYPE2", "CRLT-CEA");
    }
    if (!is_stonyhurst(header)) repair_longitudes(map);
    // MDI's small maps have 360 rows, but the CDELT2 of 288.
    if (map.shape.cols == 720 && std::abs(header.number("CDELT2").value_or(0) - 2.0 / 288) < 1e-5 &&
        header.number("CRPIX2") != 144.5)
      header.set("CDELT2", 2.0 / 360);
  }
};

}  // namespace

const Instrument& jsoc_synoptic() {
  static const JsocSynoptic kInstrument;
  return kInstrument;
}

}  // namespace poynting
