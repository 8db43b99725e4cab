#pragma once

#include "fits/checksum.hpp"
#include "fits/hdu.hpp"

namespace poynting {

/// What the checksums say of an image whose data are not damaged.
struct Integrity {
  std::uint32_t datasum = 0;
  bool has_checksum = false;
  bool header_edited = false;  ///< After its CHECKSUM was made.
};

/// Throws a FileError if the data, whose sum this is, are damaged.
Integrity judge_checksums(const std::string& path, const ImageHdu& hdu, Checksum data);

/// These two read a file of any size piece by piece.
Integrity check_integrity(const FileLocation& file);
std::uint64_t content_fingerprint(const FileLocation& file);

}  // namespace poynting
