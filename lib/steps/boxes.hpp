#pragma once

#include "clean/alignment.hpp"
#include "steps/input_record.hpp"

/// A record's box follows its region, so a pixel usually shows the same part of the Sun in every record. But
/// the box of a near-real-time HARP also moves and grows, and users cut series by coordinates.
namespace poynting {

/// How the corners of `base` lie among those of `other`, both without padding. Empty if the two cannot be
/// compared.
std::optional<PixelShift> shift_between(const InputRecord& base, const InputRecord& other);

/// Whether the two have the same corners and the same padding, so that they can be compared as they are.
bool share_a_box(const InputRecord& base, const InputRecord& other);

/// The other's data on the corners of `base`. Empty if the two cannot be compared.
std::optional<Snapshot> on_box_of(const InputRecord& base, const InputRecord& other);

/// Both on the part of the Sun that both hold, without padding. Throws a DataError, without the files' names,
/// if there is none.
std::pair<InputRecord, InputRecord> on_shared_box(const InputRecord& before, const InputRecord& after);

}  // namespace poynting
