#pragma once

#include "fits/header.hpp"

/// The input's keywords that the user wants in the tables. A record stores them as KEYWDn and KEYVALn, so
/// that none can take the place of one of its own.
namespace poynting {

struct KeptKeyword {
  std::string name;
  std::optional<Header::Value> value;  ///< A number or a text. Empty if the input has none.
};
using KeptKeywords = std::vector<KeptKeyword>;

/// From an input's header, or else from those that it keeps itself.
KeptKeywords keep_keywords(const Header& header, const std::vector<std::string>& names);
KeptKeywords read_kept(const Header& header);
void write_kept(const KeptKeywords& keywords, Header& header);
/// Of a pair. A text is that of the first record.
KeptKeywords mean_of(KeptKeywords first, const KeptKeywords& second);

}  // namespace poynting
