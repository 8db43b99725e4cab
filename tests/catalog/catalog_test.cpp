#include <gtest/gtest.h>

#include "inbox.hpp"

namespace poynting::test {
namespace {

using segments::kField;

TEST(Catalog, SortsFilesIntoSeriesAndRecordsInOrderOfTime) {
  Inbox inbox;
  inbox.add(kField.list(), {1440, 0, 720});
  inbox.add(kField.r, 0, "other").about.number = 8;
  const Catalog catalog(inbox.files);
  ASSERT_EQ(catalog.series.size(), 2U);
  const Series& series = catalog.series[0];
  ASSERT_EQ(series.records.size(), 3U);
  EXPECT_EQ(series.records[2].time, at(1440));
  EXPECT_TRUE(series.records[2].has(kField.list()));
  EXPECT_EQ(catalog.series[1].label(), "cgem.pdfi_input 8");
}

TEST(Catalog, TakesOneOfTwoEqualCopiesInSilence) {
  Inbox inbox;
  inbox.add(kField.r, 0, "a").about.version = 5;
  inbox.add(kField.r, 0, "b").about.version = 5;
  EXPECT_EQ(files_sharing_slots(inbox.files).size(), 2U);
  const Catalog catalog(inbox.files);
  EXPECT_EQ(catalog.series[0].records[0].files.size(), 1U);
  EXPECT_TRUE(catalog.conflicts.empty() && catalog.superseded.empty());
}

TEST(Catalog, UsesNeitherOfTwoDifferentFilesForOneSlot) {
  Inbox inbox;
  inbox.add(kField.r, 0, "a").about.version = 5;
  inbox.add(kField.r, 0, "b").about.version = 6;
  const Catalog catalog(inbox.files);
  EXPECT_EQ(catalog.conflicts.size(), 1U);
  EXPECT_TRUE(catalog.series[0].records[0].files.empty());
  EXPECT_TRUE(catalog.series[0].records[0].has_lost(kField.r));
}

TEST(Catalog, PrefersTheLaterDownloadAndSaysSo) {
  Inbox inbox;
  inbox.add(kField.r, 0).about.version = 5;
  InputFile& again = inbox.add(kField.r, 0);
  again.path += ".1";
  again.about.version = 6;
  again.status.modified = 1;
  const Catalog catalog(inbox.files);
  EXPECT_EQ(catalog.series[0].records[0].find(kField.r), &again);
  EXPECT_EQ(catalog.superseded.size(), 1U);
}

TEST(Catalog, ADamagedFileStillMarksItsTime) {
  Inbox inbox;
  inbox.add(kField.r.list(), {0, 1440});
  inbox.add(kField.r, 720).about.problem = "truncated";
  const Catalog catalog(inbox.files);
  EXPECT_EQ(catalog.series[0].times().size(), 3U);
  ASSERT_EQ(catalog.broken.size(), 1U);
  EXPECT_FALSE(catalog.broken[0].replaced);
}

}  // namespace
}  // namespace poynting::test
