#include <gtest/gtest.h>

#include "inbox.hpp"
#include "stages/stages.hpp"

namespace poynting::test {
namespace {

using namespace segments;
using Spans = std::vector<std::pair<double, double>>;

Spans pairs_in(const Plan& plan) {
  Spans spans;
  for (const Task& task : plan.tasks) spans.emplace_back(task.pair->first - at(0), task.pair->second - at(0));
  return spans;
}

std::ptrdiff_t notes_with(const Plan& plan, const std::string& words) {
  return std::count_if(plan.notes.begin(), plan.notes.end(),
                       [&](const Note& note) { return note.message.find(words) != std::string::npos; });
}

TEST(Pairs, AGapIsSkippedOrBridged) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 720, 2160, 2880});
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 720}, {2160, 2880}}));
  EXPECT_EQ(notes_with(inbox.planned, "followed by a gap"), 1);
  inbox.settings.gaps = Gaps::bridge();
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 720}, {720, 2160}, {2160, 2880}}));
}

TEST(Pairs, ANumberLimitsTheGapsThatAreBridged) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 720, 1440, 2880, 5040, 5760});
  inbox.settings.gaps = {1440};
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 720}, {720, 1440}, {1440, 2880}, {5040, 5760}}));
  EXPECT_EQ(notes_with(inbox.planned, "starts no pair"), 1);
}

TEST(Pairs, ALongerCadencePairsEveryRecordWithALaterOne) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 720, 1440, 2160});
  inbox.settings.cadence = 1440;
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 1440}, {720, 2160}}));
}

TEST(Pairs, WithARunningMeanALongerCadenceTakesOneRecordForEachStep) {
  Inbox inbox;
  inbox.add(kField.list(),
            {0, 720, 1440, 2160, 2880, 3600, 4320, 5040, 5760, 6480, 8640, 9360, 10080, 10800, 11520});
  inbox.settings.cadence = 3600;
  inbox.settings.clean.mean = 3600;
  inbox.settings.gaps = {7200};
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 3600}, {3600, 6480}, {6480, 10800}}));
}

TEST(Pairs, TermsAreChosenOnceForASeries) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 720, 1440});
  EXPECT_EQ(notes_with(inbox.plan(run_stage()), "D term is dropped"), 1);
  inbox.add(kDoppler.list() + kSight.list(), {0, 720});
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 720}}));
  EXPECT_EQ(notes_with(inbox.planned, "incomplete without Doppler data"), 1);
}

TEST(Pairs, ARecordWithoutDataStartsAndEndsNoPair) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 720, 1440, 2160, 2880});
  inbox.files[6].about.quality = 1U << 31U;
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 720}, {2160, 2880}}));
}

TEST(Pairs, SkippingTheEndsNeedsFourRecords) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 720, 1440, 2160});
  inbox.settings.tracking_ends = TrackingEnds::Skip;
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{720, 1440}}));
}

TEST(Pairs, OnlyTheAutomaticCadenceAllowsJitter) {
  Inbox inbox;
  inbox.add(kField.list(), {0, 719, 1410, 2155, 2871, 4311, 5751});
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 719}, {719, 1410}, {1410, 2155}, {2155, 2871}}));
  inbox.settings.cadence = 720;
  EXPECT_EQ(pairs_in(inbox.plan(run_stage())), (Spans{{0, 719}, {2155, 2871}}));
}

}  // namespace
}  // namespace poynting::test
