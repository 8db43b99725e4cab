#include "record/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <memory>

#include "base/text.hpp"
#include "base/thread_pool.hpp"
#include "record/names.hpp"

namespace poynting {

ArchiveKind archive_kind(std::string_view path) {
  std::string name = lower_case(path.substr(path.rfind('/') + 1));
  if (const std::size_t dot = name.rfind('.'); dot != std::string::npos && is_digits(name.substr(dot + 1)))
    name.resize(dot);
  if (name.ends_with(".tar")) return ArchiveKind::Tar;
  for (const char* ending : {".tar.gz", ".tgz", ".tar.bz2", ".tar.xz", ".zip"}) {
    if (name.ends_with(ending)) return ArchiveKind::Packed;
  }
  return ArchiveKind::None;
}

void list_archive(const FoundFile& archive, SearchResult& result) {
  if (archive_kind(archive.path) == ArchiveKind::Packed) {
    result.problems.push_back(
        archive.path + ": a compressed archive cannot be read in place; unpack it, or give a plain .tar");
    return;
  }
  const std::unique_ptr<struct archive, decltype(&archive_read_free)> reader(archive_read_new(),
                                                                             archive_read_free);
  if (!reader) throw std::bad_alloc();
  archive_read_support_format_tar(reader.get());
  int status = archive_read_open_filename(reader.get(), archive.path.c_str(), 4096);
  archive_entry* entry = nullptr;
  bool ends_in_member = false;
  while (status >= ARCHIVE_WARN && !ends_in_member) {
    throw_if_stopped();
    status = archive_read_next_header(reader.get(), &entry);
    if (status == ARCHIVE_EOF) return;
    const char* name = status >= ARCHIVE_WARN ? archive_entry_pathname(entry) : nullptr;
    if (name == nullptr || archive_entry_filetype(entry) != AE_IFREG ||
        archive_entry_hardlink(entry) != nullptr || fits_stem(name).empty() ||
        file_name(name).starts_with('.'))
      continue;
    FoundFile file = archive;
    file.path += std::string("/") + name;
    file.member = {archive.path, archive_filter_bytes(reader.get(), 0), archive_entry_size(entry)};
    ends_in_member = file.member->size > archive.status.size - file.member->offset;
    if (archive_entry_sparse_count(entry) > 0) {
      result.problems.push_back(file.path + ": it is stored as a sparse file; unpack the archive");
    } else if (!ends_in_member) {
      result.files.push_back(std::move(file));
    }
  }
  const char* cause = ends_in_member ? "it is truncated" : archive_error_string(reader.get());
  result.problems.push_back(fmt::format("{}: the archive cannot be read to its end ({}); download it again",
                                        archive.path, cause != nullptr ? cause : "no cause is given"));
}

}  // namespace poynting
