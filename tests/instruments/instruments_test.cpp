#include <gtest/gtest.h>

#include <filesystem>

#include "fits/writer.hpp"
#include "instruments/describe.hpp"

namespace poynting {
namespace {

using Keywords = std::vector<std::pair<const char*, Header::Value>>;

struct Row {
  std::string name;
  Keywords keywords;
  std::string_view instrument;  ///< Empty if none claims the file.
  std::string_view segment;     ///< Empty if the file is not used.
};

Keywords with(Keywords keywords, const Keywords& more) {
  keywords.insert(keywords.end(), more.begin(), more.end());
  return keywords;
}

std::vector<Row> rows() {
  const Keywords patch{{"CTYPE1", "CRLN-CEA"}, {"CDELT1", 0.03}};
  const Keywords ccd{{"CTYPE1", "HPLN-TAN"}, {"TELESCOP", "SDO/HMI"}};
  const Keywords synoptic{{"CTYPE1", "CRLN-CEA"}, {"CDELT1", 45.0}, {"BUNIT", "G"}};
  const Keywords harp{{"HARPNUM", 377}};
  return {
      {"hmi.sharp_cea_720s.377.20110215_000000_TAI.Bp", with(patch, harp), "HMI SHARP (CEA)", "Bp"},
      {"hmi_sharp_cea_720s_377_20110215_000000_tai_bt", with(patch, harp), "HMI SHARP (CEA)", "Bt"},
      {"hmi.sharp_cea_720s.377.20110215_000000_TAI.magnetogram", with(patch, harp), "HMI SHARP (CEA)", ""},
      {"hmi.sharp_720s.377.20110215_000000_TAI.azimuth", with(ccd, harp), "HMI SHARP (CCD)", "azimuth"},
      {"hmi.Bharp_720s.377.20110215_000000_TAI.azimuth", with(ccd, harp), "HMI Bharp", "azimuth"},
      {"hmi.B_720s.20110215_000000_TAI.field", ccd, "HMI full disc", "field"},
      {"mdi.smarp_cea_96m.9.20110215_000000_TAI.magnetogram", with(patch, {{"TARPNUM", 9}}), "MDI SMARP", ""},
      {"hmi.Synoptic_Mr_720s.2210.synopMr", synoptic, "HMI or MDI synoptic map", "Br"},
      {"hmi.Synoptic_Mr_720s.2210.epts", synoptic, "HMI or MDI synoptic map", ""},
      {"mrzqs181106t0004", with(synoptic, {{"TELESCOP", "NSO-GONG"}}), "GONG", "Br"},
      {"adapt40311", {{"CTYPE1", "Long"}, {"CDELT1", 45.0}}, "ADAPT map", "Br"},
      {"bz_0012", {{"CUNIT1", "km"}}, "simulation slice", "Brllcoe"},
      {"sky", {{"CTYPE1", "RA---TAN"}}, "", ""},
  };
}

TEST(Instruments, EachClaimsItsOwnFilesAndKnowsWhatTheyHold) {
  for (const Row& row : rows()) {
    SCOPED_TRACE(row.name);
    Header header;
    header.set("T_REC", "2011.02.15_00:00:00_TAI");
    for (const auto& [key, value] : row.keywords) header.set(key, value);
    const std::string path = testing::TempDir() + row.name + ".fits";
    ImageWriter writer(path, header, {{4, 8}});
    writer.write(Image({4, 8}, 1));
    writer.finish();
    const Description about = describe(path);
    std::filesystem::remove(path);
    EXPECT_EQ(about.problem, "");
    EXPECT_EQ(about.instrument != nullptr ? about.instrument->name() : "", row.instrument);
    EXPECT_EQ(about.segment != nullptr ? about.segment->name : "", row.segment);
    EXPECT_EQ(about.reason.empty(), !row.segment.empty());
  }
}

}  // namespace
}  // namespace poynting
