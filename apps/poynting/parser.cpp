#include "parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "commands.hpp"
#include "shared_options.hpp"

namespace poynting {
namespace {

constexpr std::size_t kHelpWidth = 100;

std::string wrapped(const std::string& text, std::size_t indent) {
  std::string lines;
  std::size_t column = indent;
  for (const std::string& word : split(text, ' ')) {
    if (column > indent) {
      const bool fits = column + word.size() < kHelpWidth;
      lines += fits ? " " : "\n" + std::string(indent, ' ');
      column = fits ? column + 1 : indent;
    }
    lines += word;
    column += word.size();
  }
  return lines + "\n";
}

std::string help_line(const std::string& term, const std::string& meaning) {
  return fmt::format("  {:<25} {}", term, wrapped(meaning, 28));
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      fmt::format("{}\n\nUsage: poynting COMMAND INPUT... -o DIR [OPTIONS]\n\nCommands:\n", kPurpose);
  for (const Command& command : commands) text += fmt::format("  {:<11} {}\n", command.name, command.summary);
  return text +
         "\n'poynting help COMMAND' tells more, and 'poynting --version' gives the version.\n\nExample:\n "
         " " +
         commands[0].example + "\n";
}

std::string help_of(const Command& command) {
  std::string text = fmt::format("{}\n\nUsage: {}\n\n{}\n", command.summary, command.usage(),
                                 wrapped(command.details + command.settings_help(), 0));
  if (command.reads()) text += help_line("INPUT", kInputHelp);
  for (const Option& option : options_of(command)) text += help_line(option.usage(), option.help);
  return text + "\nExample:\n  " + command.example + "\n";
}

void declare(CLI::App& app, const Option& option) {
  const std::string names =
      option.letter != 0 ? fmt::format("-{},{}", option.letter, option.name) : option.name;
  if (option.arity == Arity::Flag) {
    app.add_flag(names)->disable_flag_override();
    return;
  }
  const auto policy =
      option.arity == Arity::Two ? CLI::MultiOptionPolicy::Throw : CLI::MultiOptionPolicy::TakeAll;
  app.add_option(names)
      ->type_name(option.value)
      ->type_size(option.arity == Arity::Two ? 2 : 1)
      ->expected(1)
      ->allow_extra_args(false)
      ->multi_option_policy(policy);
}

Arguments parse_arguments(const Command& command, std::vector<std::string> reversed) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();  // CLI11 would split a positional INPUT that is written in brackets.
  const std::vector<Option> options = options_of(command);
  for (const Option& option : options) declare(app, option);
  try {
    app.parse(reversed);
  } catch (const CLI::Error& error) {
    throw UsageError("{}; see 'poynting {} --help'", error.what(), command.name);
  }
  std::vector<std::string> inputs;
  bool literal = false;
  for (const std::string& word : app.remaining()) {
    if (!literal && word == "--") {
      literal = true;
    } else if (command.reads() && (literal || !word.starts_with('-'))) {
      inputs.push_back(word);
    } else {
      throw UsageError("{0} does not take '{1}'; see 'poynting {0} --help'", command.name, word);
    }
  }
  Arguments arguments;
  arguments.set("INPUT", inputs);
  for (const Option& option : options) {
    if (app.count(option.name) > 0) arguments.set(option.name, app.get_option(option.name)->results());
  }
  return arguments;
}

bool asks_for_help(const std::string& word) { return word == "--help" || word == "-h"; }

}  // namespace

const Command* parse_command_line(const std::vector<Command>& commands, const std::vector<std::string>& words,
                                  Invocation& call) {
  if (!words.empty() && words[0] == "help" && words.size() == 1)
    return parse_command_line(commands, {"--help"}, call);
  if (words.size() > 1 && (words[0] == "help" || asks_for_help(words[0])) && !words[1].starts_with('-') &&
      words[1] != "help")
    return parse_command_line(commands, {words[1], "--help"}, call);
  if (words.empty())
    throw UsageError("give a command, such as '{}'; 'poynting --help' lists them", commands[0].example);
  if (asks_for_help(words[0]) || words[0] == "--version") {
    print(words[0] == "--version" ? fmt::format("poynting {} ({})\n", kVersion, source_revision())
                                  : overview(commands));
    return nullptr;
  }
  if (words[0].starts_with('-'))
    throw UsageError("the command comes before '{}'; 'poynting --help' lists the commands", words[0]);
  const auto distance = [&](const Command& command) {
    return edit_distance(words[0].substr(0, 100), command.name);
  };
  const Command& command = *std::min_element(commands.begin(), commands.end(),
                                             [&](auto& a, auto& b) { return distance(a) < distance(b); });
  if (command.name != words[0])
    throw UsageError("there is no command '{}'; did you mean '{}'? 'poynting --help' lists them", words[0],
                     command.name);
  if (std::any_of(words.begin(), std::find(words.begin(), words.end(), "--"), asks_for_help)) {
    print(help_of(command));
    return nullptr;
  }
  call.command = command.name;
  call.arguments = parse_arguments(command, {words.rbegin(), words.rend() - 1});
  return &command;
}

}  // namespace poynting
