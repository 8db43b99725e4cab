#include "record/names.hpp"

#include "base/text.hpp"
#include "instruments/instrument.hpp"
#include "record/text_file.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(Names, GiveTheSegmentWhateverSurroundsIt) {
  Random random(5);
  const std::array endings{".fits", ".FITS",   ".fts",        ".fits.gz", ".fits.fz",
                           ".fz",   ".fits.1", ".fits.gz.12", " (2).fits"};
  for (int k = 0; k < 3000; ++k) {
    const SegmentInfo& segment = *known_segments()[random.below(std::ssize(known_segments()))];
    const std::string name = k % 2 == 0 ? std::string(segment.name) : lower_case(segment.name);
    const std::string path =
        random.text("ab/._ [+!1é", 30) + "x." + name + endings[random.below(endings.size())];
    const SegmentInfo* found = any_segment_named(lower_case(fits_stem(path)));
    ASSERT_TRUE(found != nullptr && found->name == segment.name) << path;
    ASSERT_EQ(fits_stem(path + ".part"), "");
    ASSERT_EQ(fits_stem(random.damaged(path)).find('/'), std::string::npos);
  }
}

TEST(TextFile, IsTheSameInEveryEncoding) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"é\n"s, "\xef\xbb\xbfé\r\n"s, "é\r"s, "\xff\xfe\xe9\0\r\0\n\0"s,
                                   "\xfe\xff\0\xe9\0\n"s, "\xff\xfe\0\0\xe9\0\0\0\n\0\0\0"s})
    EXPECT_EQ(decode_text(bytes), "é\n");
}

}  // namespace
}  // namespace poynting
