// Writes the files that are made from the commands and the settings, under the folder given.
#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <map>

#include "base/text.hpp"
#include "commands.hpp"
#include "report/csv.hpp"
#include "shared_options.hpp"

namespace poynting {
namespace {

constexpr const char* kOrigin = "Made by scripts/manual. Do not edit.";

std::string option_table(const std::vector<Option>& options) {
  std::string table = options.empty() ? "" : "\n| Option | Meaning |\n|---|---|\n";
  for (const Option& option : options) table += fmt::format("| `{}` | {} |\n", option.usage(), option.help);
  return table;
}

std::string commands_page() {
  std::string page = fmt::format(
      "<!-- {} -->\n# Commands\n\n`poynting COMMAND INPUT... -o DIR`. INPUT: {} [Batch use](batch.md) gives "
      "the exit codes.\n\n"
      "Every command takes [settings](settings.md):\n{}\nAll but `config` also take these:\n{}",
      kOrigin, kInputHelp, option_table(settings_options()), option_table(batch_options()));
  for (const Command& command : all_commands()) {
    page += fmt::format("\n## {}\n\n{}. {}\n{}\n```sh\n{}\n```\n", command.name, command.summary,
                        command.details + join(split(command.settings_help(), '*'), "\\*"),
                        option_table(command.options), command.example);
  }
  return page;
}

std::string settings_page() {
  return fmt::format(R"(<!-- {} -->
# Settings

Settings come from JSON files (`-c`), then presets (`--preset`), then `--set KEY=VALUE`. The later one wins. A file may
have comments, and may be UTF-8 or UTF-16. In a file, `pdfi.bmin` is written `{{"pdfi": {{"bmin": 300}}}}`. A relative path
counts from the working folder, or else from the file's own.

```sh
poynting config --set pdfi.bmin=300 > my.json
poynting run sharps -o strong -c my.json --set pdfi.terms=PFI
```

| Preset | For |
|---|---|
| `budget` | The energy and helicity budget of a real region. It [cleans the series](cleaning.md), and uses `fit`. |
| `survey` | The same for [many regions](survey.md): hourly totals without maps, with the winding |
| `jsoc` | Every choice that the JSOC makes |
| `anmhd` | The choices of the paper's test on a simulation |

[config/](../config) holds them. Editors can check a file against [the schema](../share/settings.schema.json).

{})",
                     kOrigin, settings_table());
}

std::string roff(const std::string& text) { return "\\&" + join(split(text, '-'), "\\-") + "\n"; }

std::string option_list(const std::vector<Option>& options) {
  std::string list;
  for (const Option& option : options) list += ".TP\n.B\n" + roff(option.usage()) + roff(option.help);
  return list;
}

std::string columns_page() {
  return fmt::format(
      "<!-- {} -->\n# Columns of the tables\n\n`rates.REGION.csv` has these columns, in this order. "
      "`areas.REGION.csv` has the column `area` "
      "before them. A name ends in its unit.\nA running sum runs up to the end of its row's interval. "
      "A cell is empty where the value is not known.\n[Budgets](budget.md) defines the quantities.\n\n{}",
      kOrigin, columns_table());
}

std::string man_page() {
  std::string page = fmt::format(
      ".\\\" {}\n.TH POYNTING 1\n.SH NAME\npoynting \\- {}\n.SH SYNOPSIS\n.B poynting\n{}.SH "
      "DESCRIPTION\n{}.SH COMMANDS\n",
      kOrigin, kPurpose, roff("COMMAND INPUT... -o DIR [OPTIONS]"),
      roff(std::string("Uses the PDFI_SS method of Fisher et al. (2020). INPUT: ") + kInputHelp));
  for (const Command& command : all_commands()) {
    page += ".SS " + command.name + "\n" +
            roff(command.summary + ". " + command.details + command.settings_help()) +
            option_list(command.options) + ".TP\nExample:\n" + roff(command.example);
  }
  return page + ".SH OPTIONS\n" + option_list(settings_options()) + option_list(batch_options()) +
         ".SH EXIT STATUS\n0 when done, 1 for an internal error, 2 for bad usage or settings, 3 when some "
         "records failed, 4 when\n"
         "nothing could be done, 75 when another run is doing this work, and 128+n after signal n.\n"
         ".SH SEE ALSO\nThe manual, in share/doc/poynting under the installation's prefix.\n";
}

std::string completion() {
  std::vector<std::string> names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names.push_back(command.name);
    cases += "      " + command.name + ") words='--help";
    for (const Option& option : options_of(command)) cases += " " + option.name;
    cases += "' ;;\n";
  }
  return fmt::format(R"sh(# shellcheck shell=bash
# {}
_poynting() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words=
  if ((COMP_CWORD == 1)); then
    words='{} --help --version'
  elif [[ $previous == --preset ]]; then
    words='{}'
  elif [[ $previous == --set ]]; then
    words='{}='
    compopt -o nospace 2>/dev/null
  elif [[ $current == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  fi
  read -rd '' -a COMPREPLY < <(compgen -W "$words" -- "$current") || true
}}
complete -o default -F _poynting poynting
)sh",
                     kOrigin, join(names, " "), join(preset_names(), " "), join(setting_keys(), "= "), cases);
}

}  // namespace
}  // namespace poynting

int main(int argc, char** argv) {
  using namespace poynting;
  if (argc != 2) return 2;
  const std::map<std::string, std::string> files{
      {"docs/commands.md", commands_page()},       {"docs/settings.md", settings_page()},
      {"docs/columns.md", columns_page()},         {"share/man/poynting.1", man_page()},
      {"share/completion/poynting", completion()}, {"share/settings.schema.json", settings_schema()}};
  for (const auto& [name, text] : files) {
    const auto path = std::filesystem::path(argv[1]) / name;
    std::filesystem::create_directories(path.parent_path());
    if (!(std::ofstream(path) << text)) return 1;
  }
  return 0;
}
