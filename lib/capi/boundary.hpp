#pragma once

#include <algorithm>
#include <cstring>
#include <functional>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "capi/poynting.h"
#include "grid/field.hpp"

/// What crosses between C and C++: failures, structs and arrays.
namespace poynting::capi {

/// Turns every exception into a status and a message, and keeps the host's floating-point state out.
poynting_status guarded(const std::function<void()>& work) noexcept;

/// Leaves a message although the call succeeds.
void warn(const std::string& message);

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) throw UsageError("{} is NULL; pass it", name);
  return *pointer;
}

template <class T>
T within(T value, T least, T most, const char* name) {
  if (!(value >= least && value <= most))
    throw UsageError("{} must be from {} to {}, not {}", name, least, most, value);
  return value;
}

template <class T>
T within(T value, limits::Range<T> range, const char* name) {
  return within(value, range.least, range.most, name);
}

/// A caller's struct, which may be that of an earlier or a later version. Members that it lacks come from
/// `defaults`.
template <class Struct>
Struct adopt(const Struct& given, Struct defaults, const char* name) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(&given);
  std::size_t size = 0;
  std::memcpy(&size, bytes, sizeof size);
  if (size < sizeof size || size > 4096 || size % sizeof(int) != 0)
    throw UsageError("the size member of {} is {}; set it to the struct's size", name, size);
  const std::size_t known = std::min(size, sizeof(Struct));
  if (std::any_of(bytes + known, bytes + size, [](unsigned char byte) { return byte != 0; })) {
    throw UsageError("{} sets members that this version of the library lacks; upgrade it", name);
  }
  std::memcpy(&defaults, bytes, known);
  return defaults;
}

/// Null stands for the defaults.
template <class Options>
Options adopt_options(const Options* given, const Options& defaults) {
  const Options options = given != nullptr ? adopt(*given, defaults, "options") : defaults;
  if (options.reserved != 0)
    throw UsageError("the reserved member of the options is {}; set it to 0", options.reserved);
  return options;
}

/// For a member that cannot be 0, which a zeroed struct leaves to its default.
template <class T>
T unless_zero(T given, T fallback) {
  return given != 0 ? given : fallback;
}

template <class Struct>
void initialise(Struct* target, std::size_t size, Struct defaults) {
  if (target == nullptr) return;
  defaults.size = size;
  std::memset(target, 0, size);
  std::memcpy(target, &defaults, std::min(size, sizeof defaults));
}

template <class Where>
Field<Where> take(const double* values, Shape cells, const char* name) {
  Field<Where> field(cells);
  std::copy_n(&required(values, name), field.size(), field.data());
  return field;
}

/// For a solve, which would spread a NaN over the whole grid.
template <class Where>
Field<Where> take_finite(const double* values, Shape cells, const char* name) {
  Field<Where> field = take<Where>(values, cells, name);
  if (!all_finite(field)) throw DataError("{} has values that are not finite; set them to 0", name);
  return field;
}

template <class T>
void give(const Array<T>& values, double* target, double factor = 1) {
  if (target != nullptr)
    std::transform(values.begin(), values.end(), target, [factor](T value) { return factor * value; });
}

}  // namespace poynting::capi
