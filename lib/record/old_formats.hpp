#pragma once

#include "fits/header.hpp"

namespace poynting {

/// The header of an output record, with the keywords that today's version would have given it. No other code
/// knows how older records differ. resume/migration.hpp does the same for the state of a folder.
Header in_current_format(Header header);

}  // namespace poynting
