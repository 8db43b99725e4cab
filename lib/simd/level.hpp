#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

/// Vector kernels. Each file in kernels/ is compiled once for every Level, and `execute` picks at run time.
namespace poynting::simd {

enum class Level { Portable, Avx2, Avx512 };

/// The most doubles in a vector at any level. Shared layouts are multiples of it.
inline constexpr int kMostLanes = 8;

std::string_view name_of(Level level);
/// The levels that this processor can run, slowest first.
std::vector<Level> available_levels();
/// The fastest level, or the one that the environment variable POYNTING_SIMD names.
Level current_level();
/// For tests and benchmarks.
void use_level(Level level);

/// Aligned work space of the calling thread, valid until its next call.
double* scratch(std::size_t doubles);

/// Runs a job, which is a struct with a member template `run<Level>()`.
template <class Job>
void execute(const Job& job) {
#ifdef __x86_64__
  const Level level = current_level();
  if (level == Level::Avx512) return job.template run<Level::Avx512>();
  if (level == Level::Avx2) return job.template run<Level::Avx2>();
#endif
  job.template run<Level::Portable>();
}

}  // namespace poynting::simd
