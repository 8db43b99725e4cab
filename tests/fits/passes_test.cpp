#include "fits/reader.hpp"
#include "fits/writer.hpp"
#include "scratch_folder.hpp"
#include "simd/jobs.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(Passes, PlainPixelsAreThoseOfCfitsio) {
  const ScratchFolder folder;
  const std::string path = folder.file("plain.fits");
  Image values = noise<Cell>({9, 37}, 1);
  values(2, 5) = NAN;
  values(3, 6) = 1e-42;
  for (const Storage storage : {Storage::Float32, Storage::Float64}) {
    ImageWriter writer(path, {}, {values.shape(), 2, storage, Compression::None});
    writer.write(values, 1);
    writer.write(values, -3);
    writer.finish();
    const FitsImage image(path);
    const Window window{1, 2, {7, 33}};
    at_every_level([&] {
      const Image ours = image.read(window, 1);
      EXPECT_TRUE(std::equal(ours.begin(), ours.end(), image.read_by_cfitsio(window, 1).begin(),
                             [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }));
    });
  }
}

TEST(Passes, PeaksAndMaskedSumsSeeEveryPlace) {
  constexpr int kCount = 75;
  at_every_level([&] {
    for (int place = 0; place < kCount; ++place) {
      std::vector<double> values(kCount, 1);
      std::vector<unsigned char> inside(kCount, 1);
      values[place] = -7;
      inside[(place + 9) % kCount] = 0;
      std::array<double, 2> sums{};
      simd::execute(simd::MaskedSumJob{values.data(), inside.data(), kCount, &sums});
      EXPECT_EQ(sums, (std::array<double, 2>{66, 80}));
      EXPECT_EQ(peak(values), 7);
      values[place] = NAN;
      EXPECT_FALSE(all_finite(values));
    }
  });
}

}  // namespace
}  // namespace poynting
