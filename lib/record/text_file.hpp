#pragma once

#include <string>

namespace poynting {

/// A text file as UTF-8 with plain line ends, whether it was saved as UTF-8, UTF-16 or UTF-32, with or
/// without a byte-order mark. Throws a UsageError if it cannot be read.
std::string read_text(const std::string& path);
std::string decode_text(std::string bytes);

/// A path that a text file holds. A relative one counts from the working folder, or else from that file's.
std::string resolve_path(const std::string& path, const std::string& named_in);

}  // namespace poynting
