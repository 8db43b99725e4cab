// The synoptic maps and daily frames of HMI and MDI. An export also holds counts, and the Ml series are
// line-of-sight.

#include "fits/carrington.hpp"
#include "instruments/quantity.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

bool counts_rotations(const Header& header) { return header.number("CRVAL1") > 36000; }

class JsocSynoptic final : public Instrument {
 public:
  std::string_view name() const override { return "HMI or MDI synoptic map"; }
  SegmentList segments() const override { return {&segments::kMapBr}; }

  Claim claim(const Candidate& file) const override {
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

  void repair(Header& header, Shape image, const SegmentInfo& /*segment*/) const override {
    // CRVAL1 is Carrington time, which falls as longitude rises. Longitude rises with the column, whether or
    // not a tool has dropped the sign of CDELT1.
    const double value = required_number(header, "CRVAL1");
    const double step = required_number(header, "CDELT1");
    const bool same_as_time =
        std::abs(std::remainder(value - header.number("CARRTIME").value_or(NAN), 360)) < 0.01;
    if (!is_stonyhurst(header) && (step < 0 || same_as_time || counts_rotations(header))) {
      header.set("CRVAL1", -value);
      header.set("CDELT1", std::abs(step));
    }
    // MDI's small maps have 360 rows, but the CDELT2 of 288.
    if (image.cols == 720 && std::abs(header.number("CDELT2").value_or(0) - 2.0 / 288) < 1e-5 &&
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
