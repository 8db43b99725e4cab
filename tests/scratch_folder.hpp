#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "store/folder.hpp"

namespace poynting {

/// An output folder that lasts as long as one test.
struct ScratchFolder : OutputFolder {
  ScratchFolder() : OutputFolder(testing::TempDir() + "poynting-" + std::to_string(getpid())) { create(); }
  ~ScratchFolder() { std::filesystem::remove_all(path()); }

  /// Empty if there is no such file.
  std::string text(const std::string& name) const {
    std::ifstream stream(file(name));
    return {std::istreambuf_iterator<char>(stream), {}};
  }
};

}  // namespace poynting
