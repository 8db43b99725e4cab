#pragma once

#include "record/search.hpp"

namespace poynting {

/// By its name: a tar file, or a packed one that is only recognised so that the user can be told.
enum class ArchiveKind { None, Tar, Packed };
ArchiveKind archive_kind(std::string_view path);

/// Adds the FITS files in an archive, which are later read where they lie, and any problem with it.
void list_archive(const FoundFile& archive, SearchResult& result);

}  // namespace poynting
