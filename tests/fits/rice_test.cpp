#include "fits/rice.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "fits/reader.hpp"
#include "packed.hpp"
#include "support.hpp"

namespace poynting {
namespace {

class Rice : public testing::TestWithParam<int> {
 protected:
  void TearDown() override { std::filesystem::remove(path); }

  /// Rows that are flat, quiet with rare spikes, or noise of every size, so each kind of block occurs.
  Array<int> write(int tile_rows) {
    Array<int> counts({72, 101});
    for (int j = 0; j < counts.rows(); ++j) {
      const std::int64_t spread = std::min(range, std::int64_t{1} << (j / 2));
      for (int i = 0; i < counts.cols(); ++i) {
        const bool spike = j % 2 == 1 && random.below(40) == 0;
        const std::int64_t step = spike ? random.below(range) : (range - spread) / 2 + random.below(spread);
        counts(j, i) = static_cast<int>(lowest + step);
      }
    }
    counts(30, 50) = static_cast<int>(lowest);
    write_rice(path, counts, GetParam(), tile_rows, static_cast<int>(lowest));
    hdu = find_image(path);
    std::ifstream file(path, std::ios::binary);
    const std::string bytes{std::istreambuf_iterator<char>(file), {}};
    data = bytes.substr(bytes.size() - whole_blocks(hdu.data_bytes), hdu.data_bytes);
    return counts;
  }

  static bool same(const Image& a, const Image& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
  }

  std::string path = testing::TempDir() + "poynting_rice_" + std::to_string(getpid()) + ".fits";
  std::int64_t range = std::int64_t{1} << GetParam();
  std::int64_t lowest = GetParam() == 8 ? 0 : -range / 2;
  Random random{5};
  ImageHdu hdu;
  std::string data;
};

TEST_P(Rice, GivesWhatWasWrittenAndWhatCfitsioReads) {
  for (const int tile_rows : {1, 7}) {
    const Array<int> counts = write(tile_rows);
    const Image expected = make_array(
        counts.shape(), [&](int j, int i) { return counts(j, i) == lowest ? NAN : 0.25 * counts(j, i) - 3; });
    for (const Window window : {Window{0, 0, counts.shape()}, Window{29, 45, {43, 9}}}) {
      at_every_level([&] {
        const auto ours = unpack_rice(hdu, data, window);
        ASSERT_TRUE(ours);
        EXPECT_TRUE(same(*ours, crop(expected, window)));
        EXPECT_TRUE(same(*ours, FitsImage(path).read_by_cfitsio(window)));
      });
    }
  }
}

TEST_P(Rice, DeclinesTilesThatEndEarlyAndSurvivesAnyDamage) {
  const Window whole{0, 0, write(1).shape()};
  EXPECT_FALSE(unpack_rice(hdu, data.substr(0, data.size() - 1), whole));
  std::string shortened = data;
  shortened.replace(std::size_t{8} * 70, 4, std::string("\0\0\0\x09", 4));
  EXPECT_FALSE(unpack_rice(hdu, shortened, whole));
  int declined = 0;
  for (int k = 0; k < 300; ++k) declined += unpack_rice(hdu, random.damaged(data), whole) ? 0 : 1;
  EXPECT_GT(declined, 0);  // The rest only change values, which the checksum catches.
}

INSTANTIATE_TEST_SUITE_P(Bits, Rice, testing::Values(8, 16, 32));

}  // namespace
}  // namespace poynting
