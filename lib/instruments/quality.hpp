#pragma once

#include <span>

#include "instruments/input_file.hpp"

namespace poynting {

enum class Harm { None, Unknown, Bad };

/// One bit of the keywords QUALITY and QUAL_S.
struct QualityBit {
  std::uint32_t value;
  Harm harm;
  std::string_view meaning;
};

std::span<const QualityBit> hmi_quality_bits();

/// What a record's quality bits say.
struct Quality {
  Harm harm = Harm::None;  ///< Of the worst.
  /// Such as "QUAL_S 0x220 (poor quality, eclipse)". Harmless bits are not spelt out.
  std::string text = {};
};

Quality quality_of(const Record& record);

}  // namespace poynting
