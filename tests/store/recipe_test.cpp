#include <gtest/gtest.h>

#include <filesystem>
#include <functional>

#include "store/receipt.hpp"

namespace poynting {
namespace {

Recipe pair_recipe() {
  return {"pdfi",
          11,
          0,
          {{"pdfi", 1}},
          {{5, Time{0}, "Br", 100}, {5, Time{0}, "Bp", 101}, {5, Time{9}, "Br", 102}},
          {{Time{9}, 7}}};
}

TEST(Recipe, AnyDifferenceInSettingsOrInputCounts) {
  EXPECT_TRUE(pair_recipe().satisfies(pair_recipe()));
  const std::vector<std::function<void(Recipe&)>> changes{
      [](Recipe& r) { r.maker = "match"; }, [](Recipe& r) { ++r.settings; },
      [](Recipe& r) { r.given.clear(); }, [](Recipe& r) { r.inputs.erase(r.inputs.begin()); },
      [](Recipe& r) {
        r.uses({"pdfi", 2});
      }};
  for (const auto& change : changes) {
    Recipe wanted = pair_recipe();
    change(wanted);
    EXPECT_FALSE(pair_recipe().satisfies(wanted));
  }
}

TEST(Recipe, AnAlgorithmThatIsNotListedHasRevisionOne) {
  Recipe wanted = pair_recipe();
  wanted.uses({"flct", 1});
  EXPECT_TRUE(pair_recipe().satisfies(wanted));
  wanted.uses({"flct", 2});
  wanted.uses({"flct", 1});
  EXPECT_FALSE(pair_recipe().satisfies(wanted));
}

TEST(Recipe, ExtraFilesDoNoHarmButMustBeThereIfWanted) {
  Recipe with_cubes = pair_recipe();
  with_cubes.extras = 3;
  EXPECT_TRUE(with_cubes.satisfies(pair_recipe()));
  EXPECT_FALSE(pair_recipe().satisfies(with_cubes));
}

TEST(Recipe, OneWithMoreInputIncludesOneWithLess) {
  Recipe less = pair_recipe();
  less.inputs.erase(less.inputs.begin());
  EXPECT_TRUE(pair_recipe().includes(less));
  EXPECT_FALSE(less.includes(pair_recipe()));
}

TEST(Recipe, SurvivesItsReceipt) {
  const OutputFolder folder(testing::TempDir() + "recipe_test");
  folder.create();
  folder.write_state(receipt_file("a"), format_receipt({pair_recipe(), {}, {}, {}, {}, Time{4}, {8, 9}}));
  const Receipt receipt = read_receipt(folder, "a").value_or(Receipt{});
  std::filesystem::remove_all(folder.path());
  EXPECT_TRUE(receipt.recipe.satisfies(pair_recipe()));
  EXPECT_TRUE(receipt.serves(9) && !receipt.serves(7));
}

}  // namespace
}  // namespace poynting
