#include "base/platform.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <future>

namespace poynting {
namespace {

class Locks : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(path); }

  bool free_for_a_thread(std::int64_t byte) const {
    return std::async(std::launch::async, [&] { return try_lock_byte(path, byte) != nullptr; }).get();
  }

  /// Asks the system itself, since a child would inherit what our own code remembers.
  bool free_for_a_process(std::int64_t byte) const {
    const pid_t child = fork();
    if (child == 0) {
      const int file = open(path.c_str(), O_RDWR);
      lseek(file, byte, SEEK_SET);
      _exit(lockf(file, F_TLOCK, 1) == 0 ? 0 : 1);
    }
    int status = 1;
    waitpid(child, &status, 0);
    return status == 0;
  }

  std::string path = testing::TempDir() + "poynting locks " + std::to_string(getpid());
};

TEST_F(Locks, KeepOutThreadsAndProcessesUntilReleased) {
  Lock held = try_lock_byte(path, 7);
  ASSERT_TRUE(held);
  EXPECT_FALSE(free_for_a_thread(7));
  EXPECT_FALSE(free_for_a_process(7));
  EXPECT_TRUE(free_for_a_process(8));
  held.reset();
  EXPECT_TRUE(free_for_a_thread(7));
  EXPECT_TRUE(free_for_a_process(7));
}

TEST_F(Locks, OutliveOtherLocksOnTheSameFileUnderAnyOfItsNames) {
  const Lock held = try_lock_byte(path, 7);
  const std::filesystem::path name(path);
  const std::string alias = name.parent_path() / "." / name.filename();
  EXPECT_FALSE(try_lock_byte(alias, 7));
  EXPECT_TRUE(try_lock_byte(alias, 8));
  EXPECT_TRUE(free_for_a_process(8));
  EXPECT_FALSE(free_for_a_process(7));
}

TEST_F(Locks, FailWhereNoFileCanBeMade) {
  EXPECT_THROW(try_lock_byte(path + "/none/locks", 0), std::system_error);
}

}  // namespace
}  // namespace poynting
