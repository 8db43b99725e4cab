#include "instruments/quality.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "instruments/instrument.hpp"

namespace poynting {

std::span<const QualityBit> hmi_quality_bits() {
  // For the series at 720 s, by the JSOC's source code.
  static constexpr QualityBit kBits[]{{0x20, Harm::Bad, "poor quality, as in an eclipse or a transit"},
                                      {0x80, Harm::None, "a known small error of calibration"},
                                      {0x100, Harm::Bad, "a special observing sequence"},
                                      {0x200, Harm::Bad, "an eclipse"},
                                      {0x400, Harm::None, "no list of cosmic rays"},
                                      {0x800, Harm::Bad, "a bad fit of the limb"},
                                      {0x1000, Harm::Bad, "gap filling failed"},
                                      {0x2000, Harm::Bad, "default temperatures were used"},
                                      {0x4000, Harm::Bad, "the image stabiliser was off"},
                                      {0x8000, Harm::Bad, "the geometry comes from another record"},
                                      {0x10000, Harm::None, "few points in the time average"}};
  return kBits;
}

Quality quality_of(const Record& record) {
  std::uint32_t bits = record.quality() | record.field_quality();
  if (bits == 0) return {};
  const Instrument* instrument = record.files[0]->about.instrument;
  Quality quality;
  std::vector<std::string> meanings;
  for (const QualityBit& bit : instrument != nullptr ? instrument->quality_bits() : hmi_quality_bits()) {
    if ((bits & bit.value) == 0) continue;
    bits &= ~bit.value;
    quality.harm = std::max(quality.harm, bit.harm);
    if (bit.harm != Harm::None) meanings.emplace_back(bit.meaning);
  }
  if (bits != 0) {
    quality.harm = std::max(quality.harm, Harm::Unknown);
    meanings.emplace_back("bits whose meaning is not known");
  }
  quality.text = fmt::format(
      "QUALITY {:#010x}{} ({})", record.quality(),
      record.field_quality() != 0 ? fmt::format(" and QUAL_S {:#010x}", record.field_quality()) : "",
      join(meanings, "; "));
  return quality;
}

}  // namespace poynting
