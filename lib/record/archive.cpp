#include "record/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include <clocale>
#include <filesystem>
#include <map>

#include "base/error.hpp"
#include "base/late_library.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"
#include "record/names.hpp"

namespace poynting {

POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_filetype);
POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_hardlink);
POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_pathname);
POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_pathname_utf8);
POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_size);
POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_sparse_count);
POYNTING_LATE(POYNTING_ARCHIVE, archive_entry_symlink);
POYNTING_LATE(POYNTING_ARCHIVE, archive_error_string);
POYNTING_LATE(POYNTING_ARCHIVE, archive_filter_bytes);
POYNTING_LATE(POYNTING_ARCHIVE, archive_filter_count);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_data);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_data_skip);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_free);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_new);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_next_header);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_open);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_open_filename);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_set_options);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_support_filter_bzip2);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_support_filter_xz);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_support_format_tar);
POYNTING_LATE(POYNTING_ARCHIVE, archive_read_support_format_zip_seekable);

namespace {

constexpr std::int64_t kTarBlock = 512;
constexpr int kLongestChain = 40;
/// Real data pack by a factor of 2 to 10. Unpacking takes about a second for each 200 MB.
constexpr std::int64_t kMostExpansion = 100;
constexpr std::int64_t kAlwaysUnpacked = 256'000'000;
constexpr std::int64_t kLargestMember = 17 * limits::kPixels;

/// In lower case, without the number of a repeated download.
std::string archive_name(std::string_view path) {
  std::string name = lower_case(file_name(path));
  if (const std::size_t dot = name.rfind('.'); dot != std::string::npos && is_digits(name.substr(dot + 1)))
    name.resize(dot);
  return name;
}

bool is_wanted_member(const std::string& name) {
  return !fits_stem(name).empty() && !file_name(name).starts_with('.');
}

std::string normal_name(const std::filesystem::path& name) { return name.lexically_normal().relative_path(); }

/// libarchive turns names into the thread's character set, and in the C locale it drops those outside ASCII.
class Utf8Names {
 public:
  Utf8Names() {
    for (const char* name : {"C.UTF-8", "en_US.UTF-8"}) {
      if (own_ == nullptr) own_ = ::newlocale(LC_CTYPE_MASK, name, nullptr);
    }
    if (own_ != nullptr) before_ = ::uselocale(own_);
  }
  ~Utf8Names() {
    if (own_ == nullptr) return;
    ::uselocale(before_);
    ::freelocale(own_);
  }
  Utf8Names(const Utf8Names&) = delete;
  Utf8Names& operator=(const Utf8Names&) = delete;

 private:
  locale_t own_ = nullptr;
  locale_t before_ = nullptr;
};

class ArchiveLister {
 public:
  ArchiveLister(const FoundFile& archive, std::shared_ptr<Spool> spool, SearchResult& result)
      : archive_(archive), spool_(std::move(spool)), result_(result), stream_(archive) {
    if (!reader_) throw std::bad_alloc();
  }

  void list() {
    std::string damage = open() < ARCHIVE_WARN ? last_error() : read_members();
    // zlib checks a stream's checksum only at its end, and libarchive does not check it at all.
    for (std::int64_t reached = position(), count = 0; !stream_.size() && (count = next_block()) > 0;) {
      throw_if_stopped();
      require_plausible(reached += count);
    }
    if (!stream_error_.empty()) damage = stream_.was_cut() ? "it is truncated" : "its gzip stream is damaged";
    if (stream_error_.empty() || stream_.was_cut()) add_files();
    if (!damage.empty())
      result_.problems.push_back(
          fmt::format("{}: the archive cannot be read whole ({}), so records may be missing; "
                      "get it again from its source",
                      archive_.path, damage));
  }

 private:
  int open() {
    struct archive* reader = reader_.get();
    if (is_zip_) {
      archive_read_support_format_zip_seekable(reader);
    } else {
      archive_read_support_format_tar(reader);
      archive_read_support_filter_bzip2(reader);
      archive_read_support_filter_xz(reader);
      // Otherwise a header of zeros would end the archive in silence.
      archive_read_set_options(reader, "tar:read_concatenated_archives");
    }
    if (stream_.size()) return archive_read_open_filename(reader, archive_.path.c_str(), 4096);
    return archive_read_open(
        reader, this, nullptr,
        [](struct archive* /*reader*/, void* self, const void** bytes) {
          *bytes = static_cast<ArchiveLister*>(self)->block_.data();
          return static_cast<ArchiveLister*>(self)->next_block();
        },
        nullptr);
  }

  la_ssize_t next_block() noexcept {
    try {
      return stream_error_.empty() ? stream_.read(block_.data(), std::ssize(block_)) : -1;
    } catch (const std::exception& error) {
      stream_error_ = error.what();
      return -1;
    }
  }

  std::string last_error() const {
    const char* cause = archive_error_string(reader_.get());
    return cause != nullptr ? lower_case(trim(cause)) : "it is damaged";
  }
  std::int64_t position() const { return archive_filter_bytes(reader_.get(), 0); }

  void require_plausible(std::int64_t unpacked) const {
    if (unpacked > std::max(kAlwaysUnpacked, kMostExpansion * archive_.status.size))
      throw DataError(
          "it unpacks to over {} times its own size of {}, which is the limit; if it really holds data, "
          "unpack it yourself",
          kMostExpansion, readable_size(static_cast<double>(archive_.status.size)));
  }

  /// Returns what is wrong with the archive, if anything.
  std::string read_members() {
    std::string damage;
    for (std::int64_t end_of_last = 0;;) {
      throw_if_stopped();
      archive_entry* entry = nullptr;
      const int status = archive_read_next_header(reader_.get(), &entry);
      if (status == ARCHIVE_EOF)
        return damage.empty() && !is_zip_ && position() < end_of_last + kTarBlock ? "it is truncated"
                                                                                  : damage;
      if (status == ARCHIVE_RETRY) {
        damage = "a member's header is damaged";
        continue;
      }
      if (status < ARCHIVE_WARN) return last_error();
      throw_if_too_large(entry);
      if (const std::string fault = take(entry); !fault.empty()) damage = fault;
      if (archive_read_data_skip(reader_.get()) == ARCHIVE_FATAL)
        return damage.empty() ? last_error() : damage;
      end_of_last = position();
    }
  }

  /// In a packed tar file, even a member that is not wanted must be unpacked to reach the next.
  void throw_if_too_large(archive_entry* entry) const {
    if (is_zip_ || (stream_.size() && archive_filter_count(reader_.get()) == 1)) return;
    const std::int64_t size = archive_entry_size(entry);
    require_plausible(position() + std::min(size, std::int64_t{1} << 60));
  }

  std::string take(archive_entry* entry) {
    const char* path = archive_entry_pathname(entry);
    if (path == nullptr) path = archive_entry_pathname_utf8(entry);
    if (path == nullptr) return "a member's name cannot be read";
    const std::string name = normal_name(path);
    if (is_wanted_member(path)) wanted_[name] = path;
    members_.erase(name);
    links_.erase(name);
    if (const char* target = archive_entry_hardlink(entry)) {
      // A later member of that name does not change what this one is.
      if (const auto member = resolved(normal_name(target))) members_[name] = *member;
    } else if (const char* link = archive_entry_symlink(entry)) {
      links_[name] = normal_name(std::filesystem::path(name).parent_path() / link);
    } else if (archive_entry_filetype(entry) != AE_IFREG) {
      wanted_.erase(name);
    } else if (is_zip_ || !stream_.size() || archive_filter_count(reader_.get()) > 1 ||
               archive_entry_sparse_count(entry) > 0) {
      return unpack(name);
    } else if (archive_entry_size(entry) > archive_.status.size - position()) {
      wanted_.erase(name);
      return "it is truncated";
    } else {
      members_[name] = {archive_.path, position(), archive_entry_size(entry)};
    }
    return {};
  }

  std::string unpack(const std::string& name) {
    const std::int64_t start = spool_->size();
    for (std::string bytes(1 << 16, '\0');;) {
      throw_if_stopped();
      const la_ssize_t count = archive_read_data(reader_.get(), bytes.data(), bytes.size());
      const bool too_large = spool_->size() - start > kLargestMember;
      require_plausible(unpacked_ += std::max<la_ssize_t>(count, 0));
      if (count < 0 || too_large) {
        wanted_.erase(name);
        return fmt::format("{}: {}", name,
                           too_large ? "it is past the limit of 2 GB for one input" : last_error());
      }
      // A member of any name may be what a link leads to.
      const bool may_be_fits =
          wanted_.contains(name) || bytes.starts_with("SIMPLE  =") || bytes.starts_with("\x1f\x8b");
      if (count == 0 || (spool_->size() == start && !may_be_fits)) break;
      spool_->append({bytes.data(), static_cast<std::size_t>(count)});
    }
    members_[name] = {archive_.path, start, spool_->size() - start, spool_};
    return {};
  }

  std::optional<FileLocation::Member> resolved(std::string name) const {
    for (int k = 0; k < kLongestChain && links_.contains(name); ++k) name = links_.at(name);
    return members_.contains(name) ? std::optional(members_.at(name)) : std::nullopt;
  }

  void add_files() {
    for (const auto& [name, as_stored] : wanted_) {
      FoundFile file = archive_;
      file.path += "/" + as_stored;
      file.member = resolved(name);
      if (file.member) {
        result_.files.push_back(std::move(file));
      } else {
        result_.problems.push_back(file.path +
                                   ": it is a link to a file that is not in the archive; make the archive "
                                   "with 'tar -h', which stores the files themselves");
      }
    }
  }

  const FoundFile& archive_;
  std::shared_ptr<Spool> spool_;
  SearchResult& result_;
  InputStream stream_;
  std::string block_ = std::string(1 << 14, '\0');
  std::string stream_error_;
  std::int64_t unpacked_ = 0;
  bool is_zip_ = archive_name(archive_.path).ends_with(".zip");
  std::unique_ptr<struct archive, decltype(&::archive_read_free)> reader_{archive_read_new(),
                                                                          archive_read_free.get()};
  /// By their normal names.
  std::map<std::string, std::string> wanted_;
  std::map<std::string, FileLocation::Member> members_;
  std::map<std::string, std::string> links_;
};

}  // namespace

bool is_archive(std::string_view path) {
  const std::string name = archive_name(path);
  constexpr std::array kEndings{".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz", ".zip"};
  return std::any_of(kEndings.begin(), kEndings.end(),
                     [&](const char* ending) { return name.ends_with(ending); });
}

void list_archive(const FoundFile& archive, const std::shared_ptr<Spool>& spool, SearchResult& result) {
  const Utf8Names names;
  try {
    with_context(archive.path, [&] { ArchiveLister(archive, spool, result).list(); });
  } catch (const DataError& error) {
    result.problems.emplace_back(error.what());
  }
}

}  // namespace poynting
