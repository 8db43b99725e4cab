#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fits/input_stream.hpp"

namespace poynting {

/// What stat(2) tells of a file, or of a link's target.
struct FileStatus {
  std::pair<std::uint64_t, std::uint64_t> identity;  ///< The device and the inode.
  std::int64_t size = 0;
  std::int64_t modified = 0;  ///< In nanoseconds.
  std::int64_t changed = 0;
  bool is_folder = false;
  bool is_regular = false;
};

std::optional<FileStatus> status_of(const std::string& path);

struct FoundFile : FileLocation {
  FileStatus status;  ///< For a member of an archive, that of the archive.
};

struct SearchResult {
  std::vector<FoundFile> files;  ///< Sorted by path.
  std::vector<std::string> problems;
  std::string other_file;  ///< One that a folder holds, and that has no name of a FITS file.
};

/// Where the members of a compressed archive go.
enum class Unpacking { InMemory, InOutput };

/// The FITS files that these files, folders, archives, globs and @lists stand for. A search through a
/// folder passes over hidden files and over `output`, where that lies within it.
SearchResult search(const std::vector<std::string>& inputs, const std::string& output,
                    Unpacking unpacking = Unpacking::InMemory);

}  // namespace poynting
