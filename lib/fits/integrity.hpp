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

/// These three read a file of any size piece by piece.
Integrity check_integrity(const FileLocation& file);
/// The XXH3 hash of all its bytes, unpacked if it is gzipped. Checks the image's checksums on the way.
std::uint64_t content_hash(const FileLocation& file);
/// The same for a file that need not be FITS, by base/hash.hpp.
std::uint64_t content_fingerprint(const FileLocation& file);

}  // namespace poynting
