#include "simd/level.hpp"

#include <atomic>
#include <cstdlib>
#include <string>

#include "base/buffer.hpp"
#include "base/error.hpp"

namespace poynting::simd {
namespace {

Level first_level() {
  const std::vector<Level> levels = available_levels();
  const char* wanted = std::getenv("POYNTING_SIMD");
  if (wanted == nullptr || *wanted == '\0') return levels.back();
  std::string names;
  for (const Level level : levels) {
    if (name_of(level) == wanted) return level;
    names += fmt::format(" {}", name_of(level));
  }
  throw UsageError("POYNTING_SIMD is '{}', which this processor cannot run; unset it, or use one of:{}",
                   wanted, names);
}

std::atomic<Level>& chosen_level() {
  static std::atomic<Level> level{first_level()};
  return level;
}

}  // namespace

std::string_view name_of(Level level) {
  if (level == Level::Avx512) return "avx512";
  return level == Level::Avx2 ? "avx2" : "portable";
}

std::vector<Level> available_levels() {
  std::vector<Level> levels{Level::Portable};
#ifdef __x86_64__
  // Every processor with BMI2 has LZCNT too, which older compilers cannot ask for.
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    return levels;
  levels.push_back(Level::Avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    levels.push_back(Level::Avx512);
  }
#endif
  return levels;
}

Level current_level() { return chosen_level().load(std::memory_order_relaxed); }
void use_level(Level level) { chosen_level() = level; }

double* scratch(std::size_t doubles) {
  thread_local Buffer<double> space;
  if (space.size() < doubles) space = Buffer<double>(doubles, 0.0);
  return space.data();
}

}  // namespace poynting::simd
