#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace poynting {

inline constexpr int kCardBytes = 80;
inline constexpr int kBlockBytes = 2880;

constexpr std::int64_t whole_blocks(std::int64_t bytes) {
  return (bytes + kBlockBytes - 1) / kBlockBytes * kBlockBytes;
}

/// The keywords of one HDU.
class Header {
 public:
  using Value = std::variant<bool, std::int64_t, double, std::string>;

  struct Card {
    std::string key;
    Value value;
    std::string comment;
  };

  /// Cards without a usable value are left out. Of a repeated keyword, the first counts.
  /// So are those that `wanted` turns down, by the start of the card. That saves time.
  static Header parse(std::string_view cards, bool (*wanted)(std::string_view card) = nullptr);
  const std::vector<Card>& cards() const { return cards_; }

  bool has(std::string_view key) const { return find(key) != nullptr; }
  /// These are empty where the keyword is absent or says MISSING. Numbers may be stored as strings.
  std::optional<double> number(std::string_view key) const;
  std::optional<std::int64_t> integer(std::string_view key) const;
  std::optional<std::string> text(std::string_view key) const;
  std::optional<bool> flag(std::string_view key) const;

  /// Its HISTORY cards, joined. They are not written.
  const std::string& history() const { return history_; }

  void set(std::string_view key, Value value, std::string_view comment = {});
  void erase_if(const std::function<bool(std::string_view key)>& test);
  /// Takes one keyword from another header, if that has it.
  void copy(const Header& other, std::string_view key);
  /// Takes all keywords from another header.
  void merge(const Header& other);
  /// Takes the keywords that it lacks from another header, whose history comes first.
  void inherit(const Header& other);

 private:
  const Card* find(std::string_view key) const;
  void append(Card card);

  std::vector<Card> cards_;
  std::vector<std::uint64_t> tags_;  ///< The first eight bytes of each key, which are quick to search.
  std::string history_;
};

/// A byte that FITS forbids in a string is written as \xNN.
std::string fits_text(std::string_view text);
/// As it stands in a card. Throws a DataError, which names the key, for a number that is not finite.
std::string plain_value(const std::string& key, const Header::Value& value);
/// One card of 80 bytes. A real number gets the fewest digits that give it back, and a string must fit.
std::string format_card(const Header::Card& card);

}  // namespace poynting
