#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "base/error.hpp"
#include "fits/reader.hpp"
#include "fits/writer.hpp"
#include "support.hpp"

namespace poynting {
namespace {

class FitsFile : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(path); }

  std::string write(ImageLayout layout) const {
    ImageWriter writer(path, {}, layout);
    for (int k = 0; k < std::max(layout.layers, 1); ++k) writer.write(noise<Cell>(layout.shape, k));
    writer.finish();
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  std::string path = testing::TempDir() + "poynting [" + std::to_string(getpid()) + "]+1.fits";
};

TEST_F(FitsFile, ComesBackWholeOrInWindows) {
  for (const Compression compression : {Compression::None, Compression::Lossless}) {
    for (const Storage storage : {Storage::Float32, Storage::Float64}) {
      write({{70, 33}, 3, storage, compression});
      const FitsImage image(path);
      EXPECT_TRUE(image.integrity().has_checksum && !image.integrity().header_edited);
      const Window window{30, 5, {40, 11}};
      EXPECT_LE(misfit(image.read(window, 2), crop(noise<Cell>({70, 33}, 2), window)),
                storage == Storage::Float64 ? 0 : 6e-8);
    }
  }
}

TEST_F(FitsFile, KeepsAnyTextAndNumber) {
  Random random(2);
  for (int k = 0; k < 500; ++k) {
    const std::string text = "<" + random.text("ab '&/=\"", k % 10 == 0 ? 1000 : 80) + ">";
    const double number = gaussian_noise(3, k) * std::pow(10.0, random.below(80) - 40);
    Header header;
    header.set("TEXT", text, "A comment");
    header.set("NUMBER", number);
    header.set("BYTES", "a\n\xff");
    ImageWriter writer(path, header, {{1, 1}});
    writer.write(Image({1, 1}, 0));
    writer.finish();
    const FitsImage back(path);
    ASSERT_EQ(back.header().text("TEXT"), text);
    ASSERT_EQ(back.header().number("NUMBER"), number);
    ASSERT_EQ(back.header().text("BYTES"), "a\\x0a\\xff");
    ASSERT_FALSE(back.integrity().header_edited);
  }
}

TEST_F(FitsFile, DamageIsRefusedOrReportedAndNeverSilent) {
  Random random(4);
  for (const Compression compression : {Compression::None, Compression::Lossless}) {
    const std::string whole = write({{12, 9}, 0, Storage::Float64, compression});
    for (int k = 0; k < 600; ++k) {
      std::string bytes = k % 5 == 0 ? whole.substr(0, random.below(std::ssize(whole)) + 1) : whole;
      const std::int64_t at =
          (k % 2 == 0 ? kBlockBytes + random.below(1500) : random.below(std::ssize(whole))) %
          std::ssize(bytes);
      bytes[at] = static_cast<char>(k % 3 == 0 ? '0' + random.below(10) : random.below(256));
      std::ofstream(path, std::ios::binary) << bytes;
      try {
        const FitsImage image(path);
        ASSERT_TRUE(image.read() == noise<Cell>({12, 9}, 0) || image.integrity().header_edited) << at;
      } catch (const FileError& error) {
        ASSERT_EQ(error.path(), path);
      }
    }
  }
}

}  // namespace
}  // namespace poynting
