#include <atomic>

#include "base/cache.hpp"
#include "base/statistics.hpp"
#include "base/text.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(ThreadPool, RunsEveryIndexOnce) {
  for (const int threads : {1, 2, 5}) {
    const ThreadPool pool(threads);
    for (const int count : {0, 1, 7, 300}) {
      std::vector<int> calls(count, 0);
      parallel_for(count, [&](int k) { ++calls[k]; });
      EXPECT_EQ(calls, std::vector<int>(count, 1));
    }
  }
}

TEST(ThreadPool, RethrowsTheFailureOfTheLowestIndex) {
  const ThreadPool pool(4);
  try {
    parallel_for(100, [](int k) {
      if (k % 30 == 29) throw std::runtime_error(std::to_string(k));
    });
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "29");
  }
}

TEST(Cache, ComputesOnceForAllThreadsAndForgetsTheOldest) {
  Cache<int, int> memo(2);
  std::atomic<int> computed{0};
  const auto get = [&](int key) { return *memo.get(key, [&] { return ++computed; }); };
  const ThreadPool pool(4);
  parallel_for(50, [&](int /*k*/) { get(0); });
  EXPECT_EQ(computed, 1);
  get(1);
  get(2);
  EXPECT_EQ(get(0), 4);
}

TEST(Noise, HasUnitVariance) {
  std::vector<double> values(40000);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = gaussian_noise(7, k);
  EXPECT_NEAR(deviation(values), 1, 0.015);
}

TEST(Text, TakesOnlyWholeFiniteNumbers) {
  EXPECT_EQ(parse_number(" +1.5D2 "), 150);
  EXPECT_EQ(parse_number("5e-324"), 5e-324);
  for (const char* text : {"0x10", "++1", "1e-999", "1e", "."}) EXPECT_FALSE(parse_number(text)) << text;
  for (const char* text : {"", "nan", "inf", "1,5", "1e999", "+-1", "3 km"})
    EXPECT_FALSE(parse_number(text)) << text;
}

TEST(Text, DefusesControlCharacters) { EXPECT_EQ(printable("a\n\033[2Jé"), "a\\x0a\\x1b[2Jé"); }

}  // namespace
}  // namespace poynting
