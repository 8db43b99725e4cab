#include "fits/header.hpp"

#include <fitsio.h>

#include <algorithm>
#include <array>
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

std::uint64_t tag_of(std::string_view key) {
  std::uint64_t tag = 0;
  for (const char c : key.substr(0, 8)) tag = tag << 8U | static_cast<unsigned char>(c);
  return tag;
}

/// A card's value as it is written, and its comment, split by CFITSIO.
struct Fields {
  explicit Fields(std::string_view card) {
    // Under a name of its own, so that CONTINUE is split like any other.
    std::array<char, FLEN_CARD> text{"KEY     = "};
    const std::string_view rest = trim(card.substr(9));
    rest.copy(text.data() + 9, rest.size());
    int status = 0;
    if (fits_parse_value(text.data(), value.data(), comment.data(), &status) != 0) value[0] = 0;
  }

  std::optional<Header::Value> typed() const {
    const std::string_view word = value.data();
    if (word.starts_with('\'')) return unquoted(word);
    if (word == "T" || word == "F") return word == "T";
    if (const auto whole = parse_integer(word)) return *whole;
    if (const auto real = parse_number(word)) return *real;
    return word.empty() ? std::nullopt : std::optional<Header::Value>(std::string(word));
  }

  static std::string unquoted(std::string_view word) {
    std::string text;
    for (std::size_t at = 1; at + 1 < word.size(); at += word[at] == '\'' ? 2 : 1) text += word[at];
    return text.erase(text.find_last_not_of(' ') + 1);
  }

  std::array<char, FLEN_CARD> value{};
  std::array<char, FLEN_CARD> comment{};
};

}  // namespace

std::string plain_value(const std::string& key, const Header::Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return fmt::format("'{:8}'", *text);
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

std::string fits_text(std::string_view text) {
  std::string result;
  for (const char c : text)
    result +=
        c >= ' ' && c <= '~' ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  return result;
}

Header Header::parse(std::string_view cards, bool (*wanted)(std::string_view)) {
  Header header;
  header.cards_.reserve(cards.size() / kCardBytes);
  bool may_continue = false;
  for (; cards.size() >= kCardBytes; cards.remove_prefix(kCardBytes)) {
    if (wanted != nullptr && !cards.starts_with("END ") && !wanted(cards)) {
      may_continue = false;
      continue;
    }
    std::string key(trim(cards.substr(0, 8)));
    std::transform(key.begin(), key.end(), key.begin(),
                   [](char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; });
    if (key == "END") break;
    if (key == "HISTORY") header.history_ += cards.substr(8, kCardBytes - 8);
    const bool continues = std::exchange(may_continue, false) && key == "CONTINUE";
    if (!continues && cards[8] != '=') continue;
    const Fields fields(cards.substr(0, kCardBytes));
    auto value = fields.typed();
    const auto* text = value ? std::get_if<std::string>(&*value) : nullptr;
    may_continue = text != nullptr && text->ends_with('&');
    if (continues && text != nullptr) {
      auto& start = std::get<std::string>(header.cards_.back().value);
      start.replace(start.size() - 1, 1, *text);
    } else if (value && !continues) {
      header.append({std::move(key), std::move(*value), std::string(trim(fields.comment.data()))});
    }
  }
  return header;
}

std::string format_card(const Header::Card& card) {
  std::array<char, FLEN_CARD> text{};
  int status = 0;
  fits_make_key(card.key.c_str(), plain_value(card.key, card.value).data(), card.comment.c_str(), text.data(),
                &status);
  return fmt::format("{:80}", text.data());
}

const Header::Card* Header::find(std::string_view key) const {
  const std::uint64_t tag = tag_of(key);
  for (auto found = tags_.begin(); (found = std::find(found, tags_.end(), tag)) != tags_.end(); ++found) {
    if (const Card& card = cards_[found - tags_.begin()]; card.key == key) return &card;
  }
  return nullptr;
}

void Header::append(Card card) {
  tags_.push_back(tag_of(card.key));
  cards_.push_back(std::move(card));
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
  Card card{std::string(key), std::move(value), std::string(comment)};
  if (old == nullptr) return append(std::move(card));
  cards_[old - cards_.data()] = std::move(card);
}

void Header::erase_if(const std::function<bool(std::string_view)>& test) {
  std::erase_if(cards_, [&](const Card& card) { return test(card.key); });
  tags_.clear();
  for (const Card& card : cards_) tags_.push_back(tag_of(card.key));
}

void Header::copy(const Header& other, std::string_view key) {
  if (const Card* card = other.find(key)) set(key, card->value, card->comment);
}

void Header::inherit(const Header& other) {
  for (const Card& card : other.cards_) {
    if (!has(card.key)) append(card);
  }
  history_.insert(0, other.history_);
}

void Header::merge(const Header& other) {
  for (const Card& card : other.cards_) copy(other, card.key);
  history_ += other.history_;
}

}  // namespace poynting
