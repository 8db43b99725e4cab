#pragma once

#include "command.hpp"

namespace poynting {

Command run_command();
Command prep_command();
Command doppcal_command();
Command flct_command();
Command pad_command();
Command pdfi_command();
Command potential_command();
Command trace_command();
Command nudge_command();
Command downsample_command();
Command match_command();
Command resample_command();
Command export_command();
Command verify_command();
Command info_command();
Command report_command();
Command synth_command();
Command config_command();

inline std::vector<Command> all_commands() {
  return {run_command(),    prep_command(),      doppcal_command(), flct_command(),   pad_command(),
          pdfi_command(),   potential_command(), trace_command(),   nudge_command(),  downsample_command(),
          match_command(),  resample_command(),  export_command(),  verify_command(), info_command(),
          report_command(), synth_command(),     config_command()};
}

inline constexpr const char* kPurpose =
    "Photospheric electric fields, Poynting flux and helicity flux from vector magnetograms";
inline constexpr const char* kInputHelp =
    "A FITS file, a folder with its subfolders, a tar or zip archive, a pattern in quotes, or @list.txt with "
    "one path a line.";

}  // namespace poynting
