#include <algorithm>

#include "report/canvas.hpp"

namespace poynting {

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    std::size_t bytes = 1;
    while (static_cast<unsigned char>(text[0]) >= 0xc0 && bytes < std::min<std::size_t>(text.size(), 4) &&
           static_cast<unsigned char>(text[bytes]) >> 6U == 2)
      ++bytes;
    characters.push_back(text.substr(0, bytes));
    text.remove_prefix(bytes);
  }
  return characters;
}

double width_of(std::string_view text) {
  double ems = 0;
  for (const std::string_view character : characters_of(text)) {
    const char c = character[0];
    if (character.size() > 2 || std::string_view("mwMW%@").find(c) != std::string::npos) {
      ems += 1;
    } else if (character.size() > 1 || (c >= 'A' && c <= 'Z')) {
      ems += 0.75;
    } else {
      ems += std::string_view(" .,:;ijlft").find(c) != std::string::npos ? 0.38 : 0.64;
    }
  }
  return ems * kFontSize;
}

std::vector<std::string> wrapped(std::string_view text, double width) {
  std::vector<std::string> lines(1);
  for (const std::string_view character : characters_of(text)) {
    if (width_of(lines.back()) + width_of(character) > width) {
      const std::size_t blank = lines.back().rfind(' ');
      std::string rest = blank == std::string::npos ? "" : lines.back().substr(blank + 1);
      lines.back().resize(std::min(blank, lines.back().size()));
      lines.push_back(std::move(rest));
    }
    lines.back() += character;
  }
  return lines;
}

}  // namespace poynting
