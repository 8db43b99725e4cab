#include "batch/executor.hpp"

#include <atomic>

#include "scratch_folder.hpp"

namespace poynting {
namespace {

/// Three tasks that write a text file each. The second does as it is told.
struct ThreeTasks {
  explicit ThreeTasks(const std::function<void()>& second = [] {}) {
    options.threads = 2;
    for (int k = 0; k < 3; ++k) {
      Task& task = plan.tasks.emplace_back();
      task.name = std::to_string(k);
      task.recipe.maker = "test";
      task.write = [this, k, second](Draft& draft) {
        ++started;
        draft.add_file(draft.record() + ".txt", "done");
        if (k == 1) second();
        return Metrics{{"number", k}};
      };
    }
  }

  /// As one run of the program would.
  std::vector<std::optional<Status>> run() {
    const PlanInput input{settings, catalog, catalog, index, options};
    const StoredResults stored(input, plan.tasks, folder, options, 1, {});
    Executor executor(options);
    executor.use(&stored);
    executor.run(plan, executor.pending({&plan.tasks[0], &plan.tasks[1], &plan.tasks[2]}), {});
    unusable = executor.take_unusable().size();
    std::vector<std::optional<Status>> statuses;
    for (const Task& task : plan.tasks) {
      const Result* result = executor.result_of(task);
      statuses.push_back(result != nullptr ? std::optional(result->status) : std::nullopt);
    }
    return statuses;
  }

  ScratchFolder folder;
  Settings settings;
  BatchOptions options;
  Catalog catalog{{}};
  Index index;
  Plan plan;
  std::atomic<int> started = 0;
  std::size_t unusable = 0;
};

using Statuses = std::vector<std::optional<Status>>;

TEST(Executor, DoesEachTaskOnceAndAgainOnlyIfItsFileIsLost) {
  ThreeTasks tasks;
  EXPECT_EQ(tasks.run(), Statuses(3, Status::Written));
  std::filesystem::remove(tasks.folder.file("2.txt"));
  EXPECT_EQ(tasks.run(), (Statuses{Status::UpToDate, Status::UpToDate, Status::Written}));
  EXPECT_EQ(tasks.started, 4);
}

TEST(Executor, BadDataFailOneTaskAndLeaveNoFile) {
  ThreeTasks tasks([] { throw DataError("bad"); });
  EXPECT_EQ(tasks.run(), (Statuses{Status::Written, Status::Failed, Status::Written}));
  EXPECT_EQ(tasks.folder.text("0.txt") + tasks.folder.text("1.txt"), "done");
}

TEST(Executor, ADamagedInputIsHandedBackForANewPlan) {
  ThreeTasks tasks([] { throw FileError("in.fits", "it is truncated"); });
  EXPECT_EQ(tasks.run(), (Statuses{Status::Written, std::nullopt, Status::Written}));
  EXPECT_EQ(tasks.unusable, 1U);
}

TEST(Executor, AnOutputErrorEndsTheRun) {
  ThreeTasks tasks([] { throw OutputError("the disk is full"); });
  EXPECT_THROW(tasks.run(), OutputError);
}

TEST(Executor, ATaskThatCannotFitInMemoryIsNotStarted) {
  ThreeTasks tasks;
  tasks.plan.tasks[0].memory = 1e18;
  EXPECT_EQ(tasks.run()[0], Status::Failed);
  EXPECT_EQ(tasks.started, 2);
}

}  // namespace
}  // namespace poynting
