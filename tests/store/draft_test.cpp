#include "store/draft.hpp"

#include "base/error.hpp"
#include "record/search.hpp"
#include "scratch_folder.hpp"

namespace poynting {
namespace {

void store(const OutputFolder& folder, const std::map<std::string, std::string>& files,
           OldResult old = OldResult::Replace, const OverwritePolicy& policy = {}) {
  Draft draft(folder, "record", "maker", policy);
  for (const auto& [name, text] : files) draft.add_file(name, text);
  draft.commit({{"maker"}, {}, {}, {}}, old);
}

TEST(Draft, LeavesNothingUnlessItIsCommitted) {
  const ScratchFolder folder;
  {
    const OverwritePolicy policy;
    Draft draft(folder, "record", "maker", policy);
    draft.add_file("a.txt", "one");
    EXPECT_EQ(folder.text("a.txt"), "");
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.state_file("drafts")));
  EXPECT_FALSE(read_receipt(folder, "record"));
}

TEST(Draft, NeverMixesOldFilesWithNewOnes) {
  const ScratchFolder folder;
  store(folder, {{"a.txt", "one"}, {"b.txt", "one"}});
  store(folder, {{"a.txt", "two"}});
  EXPECT_EQ(folder.text("a.txt") + folder.text("b.txt"), "two");
  store(folder, {{"a.txt", "three"}}, OldResult::Withdraw);
  EXPECT_EQ(folder.text("a.txt") + folder.text(".withdrawn/record/a.txt"), "threetwo");
}

TEST(Draft, ReplacesAForeignFileOnlyByForceAndAnInputNever) {
  const ScratchFolder folder;
  std::ofstream(folder.file("a.txt")) << "mine";
  EXPECT_THROW(store(folder, {{"a.txt", "new"}}), DataError);
  EXPECT_THROW(store(folder, {{"a.txt", "new"}}, OldResult::Replace,
                     {true, {status_of(folder.file("a.txt"))->identity}}),
               OutputError);
  EXPECT_EQ(folder.text("a.txt"), "mine");
  store(folder, {{"a.txt", "new"}}, OldResult::Replace, {true, {}});
  EXPECT_EQ(folder.text("a.txt"), "new");
}

TEST(State, AFileThatCannotBeReadIsAnErrorAndAMissingOneIsNot) {
  const ScratchFolder folder;
  EXPECT_EQ(folder.read_state("regions.json"), "");
  std::filesystem::create_directory(folder.state_file(receipt_file("record")));
  EXPECT_THROW(read_receipt(folder, "record"), OutputError);
}

}  // namespace
}  // namespace poynting
