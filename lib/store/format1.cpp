#include "store/format1.hpp"

#include <fmt/format.h>

#include "base/hash.hpp"
#include "fits/integrity.hpp"

namespace poynting {
namespace {

// The header was hashed in this layout, so none of it may change.

std::string card(std::string start, const std::string& comment) {
  if (!comment.empty() && start.size() + 3 + comment.size() <= kCardBytes)
    start += " / " + fits_text(comment);
  start.resize(kCardBytes, ' ');
  return start;
}

std::string string_cards(const std::string& key, const std::string& text, const std::string& comment) {
  std::string cards;
  std::string start = fmt::format("{:8}= ", key);
  std::string piece;
  for (const char c : fits_text(text)) {
    if (piece.size() >= 66) {
      cards += card(fmt::format("{}'{}&'", std::exchange(start, "CONTINUE  "), std::exchange(piece, "")), "");
    }
    piece.append(c == '\'' ? 2 : 1, c);
  }
  return cards + card(fmt::format("{}{:20}", start, fmt::format("'{:8}'", piece)), comment);
}

std::string laid_out(const Header& header) {
  std::string cards;
  bool continued = false;
  for (const auto& [key, value, comment] : header.cards()) {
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

}  // namespace

std::uint64_t format1_fingerprint(const Record& record, const SegmentList& segments) {
  Hash hash;
  for (const SegmentInfo* segment : record.among(segments)) {
    const InputFile& file = *record.find(*segment);
    const Header header = find_image(file, Keywords::All).header;
    hash.add(segment->name)
        .add(header.integer("DATASUM") ? Hash().add(laid_out(header)).value() : content_fingerprint(file));
  }
  return hash.value();
}

}  // namespace poynting
