#pragma once

#include "record/search.hpp"
#include "record/spool.hpp"

namespace poynting {

/// By its name: a tar file, packed or not, or a zip file.
bool is_archive(std::string_view path);

/// Adds the FITS files in an archive, and any problem with it. Those of a plain tar file are later read where
/// they lie. Others are unpacked into the spool. No member's name is ever used as a path.
void list_archive(const FoundFile& archive, const std::shared_ptr<Spool>& spool, SearchResult& result);

}  // namespace poynting
