#include "fits/header.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace poynting {
namespace {

std::optional<std::int64_t> parse_integer(std::string_view text) {
  const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  text.remove_prefix(hexadecimal ? 2 : static_cast<std::size_t>(text.starts_with('+')));
  std::int64_t value = 0;
  const auto [end, status] =
      std::from_chars(text.data(), text.data() + text.size(), value, hexadecimal ? 16 : 10);
  return status == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// Reads the string that `field` starts with, and leaves what follows it in `field`.
std::string take_quoted(std::string_view& field) {
  std::string text;
  std::size_t at = 1;
  for (; at < field.size(); ++at) {
    if (field[at] == '\'' && (++at == field.size() || field[at] != '\'')) break;
    text += field[at];
  }
  field.remove_prefix(std::min(at, field.size()));
  text.erase(text.find_last_not_of(' ') + 1);
  return text;
}

std::optional<Header::Value> take_value(std::string_view& field) {
  if (field.starts_with('\'')) return take_quoted(field);
  const std::string_view word = trim(field.substr(0, field.find('/')));
  if (word == "T" || word == "F") return word == "T";
  if (const auto whole = parse_integer(word)) return *whole;
  if (const auto real = parse_number(word)) return *real;
  return word.empty() ? std::nullopt : std::optional<Header::Value>(std::string(word));
}

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : text)
    result +=
        c >= ' ' && c <= '~' ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  return result;
}

std::string card(std::string start, const std::string& comment) {
  if (!comment.empty() && start.size() + 3 + comment.size() <= kCardBytes) start += " / " + escaped(comment);
  start.resize(kCardBytes, ' ');
  return start;
}

/// A long string goes on in CONTINUE cards, which never part a doubled quote.
std::string string_cards(const std::string& key, const std::string& text, const std::string& comment) {
  constexpr std::size_t kRoom = 66;
  std::string cards;
  std::string start = fmt::format("{:8}= ", key);
  std::string piece;
  for (const char c : escaped(text)) {
    if (piece.size() >= kRoom) {
      cards += card(fmt::format("{}'{}&'", start, piece), "");
      start = "CONTINUE  ";
      piece.clear();
    }
    piece.append(c == '\'' ? 2 : 1, c);
  }
  return cards + card(fmt::format("{}{:20}", start, fmt::format("'{:8}'", piece)), comment);
}

std::string plain_value(const std::string& key, const Header::Value& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "T" : "F";
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  const double real = std::get<double>(value);
  if (!std::isfinite(real))
    throw DataError("{} came out as {}; check the input's values and units", key, real);
  std::string text = fmt::format("{}", real);
  std::replace(text.begin(), text.end(), 'e', 'E');
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('E'), text.size()), ".0");
  return text;
}

}  // namespace

Header Header::parse(std::string_view cards) {
  Header header;
  bool may_continue = false;
  for (; cards.size() >= kCardBytes; cards.remove_prefix(kCardBytes)) {
    std::string key(trim(cards.substr(0, 8)));
    std::transform(key.begin(), key.end(), key.begin(),
                   [](char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; });
    if (key == "END") break;
    std::string_view field = trim(cards.substr(9, kCardBytes - 9));
    if (key == "CONTINUE" && may_continue && field.starts_with('\'')) {
      auto& text = std::get<std::string>(header.cards_.back().value);
      text.pop_back();
      text += take_quoted(field);
      may_continue = text.ends_with('&');
      continue;
    }
    may_continue = false;
    auto value = cards[8] == '=' ? take_value(field) : std::nullopt;
    if (!value) continue;
    const auto* text = std::get_if<std::string>(&*value);
    may_continue = text != nullptr && text->ends_with('&');
    const std::size_t slash = field.find('/');
    header.cards_.push_back({key, std::move(*value),
                             std::string(slash == std::string::npos ? "" : trim(field.substr(slash + 1)))});
  }
  return header;
}

std::string Header::format() const {
  std::string cards;
  bool continued = false;
  for (const auto& [key, value, comment] : cards_) {
    const auto* text = std::get_if<std::string>(&value);
    const std::string next = text != nullptr
                                 ? string_cards(key, *text, comment)
                                 : card(fmt::format("{:8}= {:>20}", key, plain_value(key, value)), comment);
    continued = continued || next.size() > kCardBytes;
    cards += next;
  }
  if (continued) cards += string_cards("LONGSTRN", "OGIP 1.0", "Long strings go on in CONTINUE cards");
  cards += card("END", "");
  cards.resize(whole_blocks(std::ssize(cards)), ' ');
  return cards;
}

const Header::Card* Header::find(std::string_view key) const {
  const auto found =
      std::find_if(cards_.begin(), cards_.end(), [&](const Card& card) { return card.key == key; });
  return found == cards_.end() ? nullptr : &*found;
}

std::optional<double> Header::number(std::string_view key) const {
  const Card* card = find(key);
  if (card == nullptr) return {};
  if (const auto* real = std::get_if<double>(&card->value)) return *real;
  if (const auto* whole = std::get_if<std::int64_t>(&card->value)) return static_cast<double>(*whole);
  const auto* text = std::get_if<std::string>(&card->value);
  if (text == nullptr) return {};
  const auto whole = parse_integer(trim(*text));
  return whole ? static_cast<double>(*whole) : parse_number(trim(*text));
}

std::optional<std::int64_t> Header::integer(std::string_view key) const {
  const auto value = number(key);
  if (!value || *value != std::round(*value) || std::abs(*value) > 0x1p53) return {};
  return static_cast<std::int64_t>(*value);
}

std::optional<std::string> Header::text(std::string_view key) const {
  const Card* card = find(key);
  const auto* text = card != nullptr ? std::get_if<std::string>(&card->value) : nullptr;
  if (text == nullptr || trim(*text).empty() || trim(*text) == "MISSING") return {};
  return std::string(trim(*text));
}

std::optional<bool> Header::flag(std::string_view key) const {
  const Card* card = find(key);
  const auto* flag = card != nullptr ? std::get_if<bool>(&card->value) : nullptr;
  return flag != nullptr ? std::optional(*flag) : std::nullopt;
}

void Header::set(std::string_view key, Value value, std::string_view comment) {
  const Card* old = find(key);
  Card& card = old != nullptr ? cards_[old - cards_.data()] : cards_.emplace_back();
  card = {std::string(key), std::move(value), std::string(comment)};
}

void Header::copy(const Header& other, std::string_view key) {
  if (const Card* card = other.find(key)) set(key, card->value, card->comment);
}

void Header::merge(const Header& other) {
  for (const Card& card : other.cards_) copy(other, card.key);
}

}  // namespace poynting
