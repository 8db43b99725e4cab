#include "settings/settings.hpp"

#include "base/error.hpp"
#include "catalog/bias_table.hpp"
#include "support.hpp"

namespace poynting {
namespace {

std::string refusal(const std::string& text) {
  try {
    Settings settings;
    apply_settings(settings, text, "my.json");
    return "";
  } catch (const UsageError& error) {
    return error.what();
  }
}

TEST(Settings, LaterSourcesWin) {
  const Settings settings =
      load_settings({{}, {"anmhd"}, {"pdfi.bmin=100", "pdfi.terms=PFI", "synth.size=30,40"}});
  EXPECT_EQ(settings.pad_guess, 0);
  EXPECT_EQ(settings.inversion.pdfi.bmin, 100);
  EXPECT_EQ(settings.terms, (Terms{false, true, true}));
  EXPECT_EQ(settings.synth.size, (std::vector{30, 40}));
}

TEST(Settings, ErrorsNameTheFileAndTheCure) {
  EXPECT_EQ(refusal("// a comment\n{\"flct\": {\"sigma\": 3}}"), "");
  EXPECT_EQ(refusal(R"({"flct": {"sigam": 3}})"),
            "my.json: there is no setting 'flct.sigam'; did you mean 'flct.sigma'?");
  EXPECT_EQ(refusal(R"({"clean": {"quality": 1}})"),
            R"(my.json: clean.quality must be "warn" or "reject", not 1)");
  EXPECT_NE(refusal(std::string(100000, '[')).find("limit of 32"), std::string::npos);
  EXPECT_NE(refusal(R"({"pad": {"guess": 1, "guess": 2}})").find("twice"), std::string::npos);
}

TEST(Settings, DamagedFilesAreRefusedOrSurvivePrinting) {
  Random random(6);
  const std::string whole = settings_json(load_settings({{}, {"jsoc"}, {}}));
  for (int k = 0; k < 1500; ++k) {
    const std::string text = random.damaged(whole);
    if (refusal(text).starts_with("my.json: ")) continue;
    Settings first;
    Settings second;
    apply_settings(first, text, "");
    apply_settings(second, settings_json(first), "");
    ASSERT_EQ(settings_json(second), settings_json(first));
  }
}

TEST(BiasTable, ReadsWhatSpreadsheetsWrite) {
  const BiasTable expected{{parse_time("2011.02.15_00:00_TAI").value_or(Time{}), 150.5}};
  EXPECT_EQ(parse_bias_table(
                "T_REC,DOPPBIAS,DOPPNPIX\n2011.02.15_00:00:00_TAI,150.5,9\n2011.02.15_00:12:00_TAI,,0\n"),
            expected);
  EXPECT_EQ(parse_bias_table("\"doppbias\";\"t_rec\"\n150,5;2011-02-14T23:59:26\n"), expected);
  EXPECT_THROW(parse_bias_table("T_REC,DOPPBIAS\n2011.02.15_00:00:00_TAI,150,5\n"), UsageError);
}

TEST(Settings, ANewKeyAtItsDefaultChangesNoHash) {
  Settings settings;
  EXPECT_EQ(settings_json(settings, {"maps."}), R"({"maps":{"location":"auto","realisation":0}})");
  settings.read.map_quantity = MapQuantity::Br;
  EXPECT_NE(settings_json(settings, {"maps."}).find("quantity"), std::string::npos);
}

}  // namespace
}  // namespace poynting
