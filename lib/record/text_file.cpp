#include "record/text_file.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

using namespace std::string_view_literals;

/// Null for UTF-8. Without a mark, the zeros around an ASCII first character tell.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  const bool little = bytes.starts_with("\xff\xfe") || bytes[1] == 0;
  if (little) return bytes.substr(2).starts_with("\0\0"sv) ? "UTF-32LE" : "UTF-16LE";
  return bytes.starts_with("\xfe\xff") || bytes[0] == 0 ? "UTF-16BE" : nullptr;
}

std::string to_utf8(std::string bytes, const char* encoding) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) != -1) {
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
  }
  if (left != 0) throw UsageError("it starts like {} but is not; save it as UTF-8", encoding);
  text.resize(text.size() - room);
  return text;
}

}  // namespace

std::string decode_text(std::string bytes) {
  if (const char* encoding = wide_encoding(bytes)) bytes = to_utf8(std::move(bytes), encoding);
  std::string_view rest = bytes;
  while (rest.starts_with("\xef\xbb\xbf")) rest.remove_prefix(3);
  if (rest.ends_with('\x1a')) rest.remove_suffix(1);
  if (rest.find('\0') != std::string::npos) throw UsageError("it is not text; save it as UTF-8");
  std::string text;
  for (std::size_t k = 0; k < rest.size(); ++k) {
    if (!rest.substr(k).starts_with("\r\n")) text += rest[k] == '\r' ? '\n' : rest[k];
  }
  return text;
}

std::string read_text(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  std::string bytes;
  std::array<char, 65536> piece{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(piece.data(), std::fread(piece.data(), 1, piece.size(), file.get()));
    if (static_cast<std::int64_t>(bytes.size()) > limits::kTextBytes)
      throw UsageError("{}: it is past the limit of 256 MB for text; split it", path);
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw UsageError("{}: cannot be read ({}); check the path and its permissions", path,
                     std::generic_category().message(errno));
  }
  try {
    return decode_text(std::move(bytes));
  } catch (const UsageError& error) {
    throw UsageError("{}: {}", path, error.what());
  }
}

std::string resolve_path(const std::string& path, const std::string& named_in) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path beside = fs::path(named_in).parent_path() / path;
  return !path.empty() && !fs::exists(path, ignored) && fs::exists(beside, ignored) ? beside.string() : path;
}

}  // namespace poynting
