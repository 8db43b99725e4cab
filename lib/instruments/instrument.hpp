#pragma once

#include "fits/hdu.hpp"
#include "fits/tidy_wcs.hpp"
#include "fits/wcs.hpp"
#include "instruments/input_file.hpp"
#include "instruments/quality.hpp"

namespace poynting {

/// What is known of a file before any pixel is read.
struct Candidate {
  const ImageHdu& hdu;
  const Header& header;  ///< That of a TidyWcs.
  Shape shape;
  Projection projection;
  std::string stem;  ///< The name in lower case, without its folder and its endings.
  /// Where a segment's name stands: in the stem, or else in EXTNAME or DRMS_ID.
  std::string label;

  /// The JSOC's series, in lower case, from DRMS_ID or else from the name. Empty if neither gives one.
  std::string series;

  /// A keyword's text in lower case. Empty if there is none.
  std::string text(std::string_view key) const;
  /// Whether TELESCOP or INSTRUME holds this word.
  bool is_from(std::string_view word) const;
  bool is_cea() const {
    return projection == Projection::EqualArea || projection == Projection::SineLatitude;
  }
  bool is_flat() const { return projection == Projection::None || projection == Projection::Cartesian; }
};

/// A weak claim rests on the projection alone, and counts only where there is no firm one.
enum class Claim { None, Weak, Firm };

constexpr Claim firm_if(bool condition) { return condition ? Claim::Firm : Claim::None; }

/// One kind of input: how to recognise its files, what each holds, and its quirks.
class Instrument {
 public:
  virtual ~Instrument() = default;

  /// For messages, such as "HMI SHARP (CEA)".
  virtual std::string_view name() const = 0;
  virtual Claim claim(const Candidate& file) const = 0;
  /// For a file that it claims.
  virtual Identity identify(const Candidate& file) const = 0;

  /// It rises for the files whose reading a change has corrected, so that their results are computed again.
  virtual int revision(const Candidate& /*file*/) const { return 1; }

  /// All that its files can be.
  virtual SegmentList segments() const = 0;
  /// The segment that a label in lower case ends in. Null if there is none.
  virtual const SegmentInfo* segment_named(std::string_view label) const;
  virtual std::span<const QualityBit> quality_bits() const { return {}; }
  /// Whether its maps are cubes, in which any plane is as good as another.
  virtual bool has_realisations() const { return false; }
  /// Whether its CAR grids are known to have latitudes that rise evenly from any CRVAL2.
  virtual bool has_plain_latitudes() const { return false; }
  /// Rewrites the keywords that its files misuse, so that they mean what the FITS standard says. It adds a
  /// warning where they contradict each other.
  virtual void repair(TidyWcs& /*map*/, const SegmentInfo& /*segment*/) const {}
};

/// Every instrument, in order of preference.
const std::vector<const Instrument*>& instruments();
/// The segments of all of them.
const SegmentList& known_segments();
/// What the first instrument that understands this label makes of it.
const SegmentInfo* any_segment_named(std::string_view label);

}  // namespace poynting
