#include "fits/integrity.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/buffer.hpp"
#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

/// Returns the bytes read.
template <class Take>
std::int64_t read_pieces(InputStream& stream, std::int64_t most, Take take) {
  Buffer<char> piece(1 << 18);
  std::int64_t total = 0;
  while (const std::int64_t count =
             stream.read(piece.data(), std::min<std::int64_t>(std::ssize(piece), most - total))) {
    throw_if_stopped();
    take(std::string_view(piece.data(), count));
    total += count;
  }
  return total;
}

}  // namespace

Integrity judge_checksums(const std::string& path, const ImageHdu& hdu, Checksum data) {
  const std::uint32_t datasum = data.value();
  const auto stated = hdu.header.integer("DATASUM");
  const bool has_whole = hdu.header.text("CHECKSUM").has_value();
  const bool whole_fails = has_whole && data.add(hdu.cards).value() != Checksum::kIntact;
  // Damage in place leaves a header that still sums as intact with the DATASUM that it states. A program that
  // saves the image again, and copies both cards, does not.
  const bool stale =
      stated && has_whole &&
      Checksum(static_cast<std::uint32_t>(*stated)).add(hdu.cards).value() != Checksum::kIntact;
  if (stated ? *stated != datasum && !stale : whole_fails) {
    throw FileError(
        path,
        "its checksum fails, so its data are damaged; get it again from its source, or renew the checksum "
        "if you edited it");
  }
  return {datasum, has_whole || stated, whole_fails || stale};
}

Integrity check_integrity(const FileLocation& file) {
  InputStream stream(file);
  const ImageHdu hdu = find_image(stream, {}, Keywords::OfLayout);
  Checksum sum;
  if (read_pieces(stream, whole_blocks(hdu.data_bytes), [&](std::string_view bytes) { sum.add(bytes); }) <
      hdu.data_bytes)
    fail_truncated(file.path);
  return judge_checksums(file.path, hdu, sum);
}

std::uint64_t content_hash(const FileLocation& file) {
  const ImageHdu hdu = find_image(file, Keywords::OfLayout);
  InputStream stream(file);
  XXH3_state_t state;
  XXH3_INITSTATE(&state);
  XXH3_64bits_reset(&state);
  const auto hash = [&](std::string_view bytes) { XXH3_64bits_update(&state, bytes.data(), bytes.size()); };
  Checksum sum;
  read_pieces(stream, hdu.data_start, hash);
  const std::int64_t count = read_pieces(stream, whole_blocks(hdu.data_bytes), [&](std::string_view bytes) {
    hash(bytes);
    sum.add(bytes);
  });
  if (count < hdu.data_bytes) fail_truncated(file.path);
  judge_checksums(file.path, hdu, sum);
  read_pieces(stream, limits::kTextBytes, hash);
  return XXH3_64bits_digest(&state);
}

std::uint64_t content_fingerprint(const FileLocation& file) {
  InputStream stream(file);
  Hash hash;
  read_pieces(stream, INT64_MAX, [&](std::string_view bytes) { hash.add(bytes); });
  return hash.value();
}

}  // namespace poynting
