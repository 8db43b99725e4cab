#include "record/old_formats.hpp"

namespace poynting {

Header in_current_format(Header header) {
  if (header.integer("POYNTFMT") != 1) return header;
  // The lists ARUNCn and ARRUNn had no names.
  header.set("ARNAMES", "energy helicity helicity_open free_energy");
  // Version 1.0.0 stored no warnings.
  const std::string terms = header.text("PDFITERM").value_or("");
  if (header.text("VERS_SW") == "1.0.0" && !header.has("WARN1") && terms.starts_with('P') &&
      terms.find('D') == std::string::npos)
    header.set("OLDWARN", "Some records were made without the Doppler term");
  return header;
}

}  // namespace poynting
