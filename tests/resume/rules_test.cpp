#include "resume/rules.hpp"

#include <gtest/gtest.h>

namespace poynting {
namespace {

/// Made from the records at these minutes.
Recipe recipe_from(std::initializer_list<int> minutes, std::uint64_t content = 1) {
  Recipe recipe{"pdfi", 7};
  for (const int minute : minutes) recipe.inputs.insert({1, Time{} + 60.0 * minute, "Br", content});
  return recipe;
}

Action action_for(const WantedResult& result) { return rule_for(event_of(result)).action; }
Action action_for(const UnwantedResult& result) { return rule_for(event_of(result)).action; }

TEST(Rules, AWantedResultIsKeptUntilSomethingThatItDependsOnChanges) {
  const Recipe stored = recipe_from({0, 12});
  EXPECT_EQ(action_for({stored, recipe_from({0, 12})}), Action::Keep);
  EXPECT_EQ(action_for({stored, recipe_from({0, 12}, 2), true, false, InputChange::Changed}),
            Action::Compute);
  EXPECT_EQ(action_for({stored, recipe_from({0, 12, 24}), true}), Action::Compute);
  Recipe wanted = stored;
  wanted.settings = 8;
  EXPECT_EQ(event_of({stored, wanted}), Event::SettingsChanged);
  wanted = stored;
  wanted.uses({"flct", 2});
  EXPECT_EQ(event_of({stored, wanted, true}), Event::MethodRevised);
}

TEST(Rules, DeletingANeighbourKeepsTheBetterResult) {
  const Recipe stored = recipe_from({0, 12, 24});
  const Recipe fewer = recipe_from({12, 24});
  EXPECT_EQ(action_for({stored, fewer, true, false, InputChange::Deleted}), Action::Keep);
  EXPECT_EQ(action_for({stored, fewer, true, false, InputChange::Changed}), Action::Compute);
  EXPECT_EQ(action_for({stored, fewer, true, true, InputChange::Deleted}), Action::Compute);
  EXPECT_EQ(action_for({stored, recipe_from({12, 24, 36}), true, false, InputChange::Deleted}),
            Action::Compute);
}

TEST(Rules, WhatTheUserMadeOnPurposeIsNeverWithdrawn) {
  for (const InputChange input : {InputChange::None, InputChange::Deleted, InputChange::Changed}) {
    EXPECT_EQ(action_for(UnwantedResult{.in_time_range = false, .input = input}), Action::Keep);
    EXPECT_EQ(action_for(UnwantedResult{.same_settings = false, .input = input}), Action::Keep);
  }
  EXPECT_EQ(action_for(UnwantedResult{.others_made_it = true}), Action::Keep);
  EXPECT_EQ(action_for(UnwantedResult{.others_made_it = true, .input = InputChange::Changed}),
            Action::Withdraw);
}

TEST(Rules, AnUnwantedResultStaysOnlyIfItsInputWasDeleted) {
  EXPECT_EQ(action_for(UnwantedResult{.input = InputChange::Deleted}), Action::Keep);
  EXPECT_EQ(action_for(UnwantedResult{.input = InputChange::Changed}), Action::Withdraw);
  EXPECT_EQ(action_for(UnwantedResult{}), Action::Withdraw);
}

TEST(Rules, APairGoesWhenTheCadenceChangesUnlessADeletionChangedIt) {
  const auto event = [](StoredPair pair) {
    return event_of(UnwantedResult{.input = InputChange::Deleted, .pair = pair});
  };
  EXPECT_EQ(event({.records_between = true}), Event::RecordsArrivedBetween);
  EXPECT_EQ(event({.fits_cadence = false}), Event::CadenceChanged);
  EXPECT_EQ(event({.fits_cadence = false, .bridged = true}), Event::InputDeleted);
  EXPECT_EQ(event({.cadence_as_before = false}), Event::CadenceChangedByDeletion);
  EXPECT_EQ(rule_for(Event::RecordsArrivedBetween).action, Action::Withdraw);
  EXPECT_EQ(rule_for(Event::CadenceChanged).action, Action::Withdraw);
  EXPECT_EQ(rule_for(Event::CadenceChangedByDeletion).action, Action::Keep);
}

}  // namespace
}  // namespace poynting
