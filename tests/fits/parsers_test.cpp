#include "fits/header.hpp"
#include "fits/time.hpp"
#include "support.hpp"

namespace poynting {
namespace {

Time time_of(const char* text) { return parse_time(text).value_or(Time{-1}); }

TEST(Time, TakesEveryFormAndCountsLeapSeconds) {
  const Time time = time_of("2011.02.15_00:12:00_TAI");
  for (const char* text : {"2011.02.15_00:12_TAI", "2011.02.15_00:12:00.000_TAI", "20110215_001200_TAI",
                           "2011-02-15T00:11:26", "2011-02-15T00:11:26.00Z", "2011-02-15T01:11:26+01:00",
                           "15-Feb-2011 00:11:26.000", "15-FEB-11 00:11:26", "2011/02/15 00:11:26"}) {
    EXPECT_EQ(time_of(text), time) << text;
  }
  EXPECT_EQ(time_of(" 5-Oct-99"), time_of("1999-10-05T00:00:00"));
  EXPECT_EQ(time_of("2017-01-01T00:00:00") - time_of("2016-12-31T23:59:59"), 2);
  EXPECT_EQ(iso_time(time_of("2016-12-31T23:59:60.5")), "2016-12-31T23:59:60.500");
  for (const char* text : {"", "2011.02.30_00:00:00_TAI", "2011-02-15T23:59:60", "2011.02.15_25:00_TAI",
                           "yesterday", "15-Fex-2011", "02/03/2011"})
    EXPECT_FALSE(parse_time(text)) << text;
}

TEST(Time, SurvivesPrintingAndDamagedTextIsRefusedOrStable) {
  Random random(1);
  for (int k = 0; k < 5000; ++k) {
    const Time time{1000 * random.below(900'000'000'000)};
    ASSERT_EQ(parse_time(jsoc_time(time)), time);
    ASSERT_EQ(parse_time(iso_time(time)), time);
    const auto other = parse_time(random.damaged(k % 2 == 0 ? jsoc_time(time) : iso_time(time)));
    ASSERT_TRUE(!other || parse_time(jsoc_time(*other)) == other);
  }
}

Header header_of(const std::vector<std::string>& cards) {
  std::string text;
  for (const std::string& card : cards) text += card + std::string(kCardBytes - card.size(), ' ');
  return Header::parse(text);
}

TEST(Header, ReadsIllegalCards) {
  const Header header =
      header_of({"CRDER1  =  nan", "CDELT1  = 3e-2 / x", "CRVAL1  = '12.5'",
                 "EMPTY   =", "NOAA_AR = 'MISSING'", "QUALITY = '0x00010400'", "A       = 1.5D3"});
  EXPECT_EQ(header.number("CDELT1"), 0.03);
  EXPECT_EQ(header.number("CRVAL1"), 12.5);
  EXPECT_EQ(header.integer("QUALITY"), 0x10400);
  EXPECT_EQ(header.integer("A"), 1500);
  for (const char* key : {"CRDER1", "EMPTY", "NOAA_AR"}) EXPECT_FALSE(header.number(key)) << key;
}

}  // namespace
}  // namespace poynting
