#include "interpreter/arguments.hpp"

#include <fmt/format.h>
#include <getopt.h>
#include <pwd.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <vector>

namespace stepstore::shell {
namespace {

constexpr std::string_view kUsage = R"(Usage: stepstore [OPTION]... STORE ['STATEMENT; ...']

Asks and changes a store of ISO 10303 (STEP) product data. Runs the statements
given, or a script on standard input, or else opens the shell. The first change
creates a missing store.

Options:
  -f, --format FORMAT  table (the default), csv or json
  -r, --readonly       refuse every change to the store
      --author NAME    who makes the changes; your login name by default
  -h, --help           show this help
  -V, --version        show the version

Examples:
  stepstore fleet.db 'import installations from "log.csv"'
  stepstore fleet.db 'all engines ever in slot ENG-1 on unit N101'
  stepstore fleet.db .help

Exit status: 0 for success, 1 for an error, 2 for wrong usage, and 3 when check
or verify finds something.
)";

constexpr int kOperand = 1;
constexpr std::array<option, 6> kOptions{{
    {"format", required_argument, nullptr, 'f'},
    {"readonly", no_argument, nullptr, 'r'},
    {"author", required_argument, nullptr, 'a'},
    {"help", no_argument, nullptr, 'h'},
    {"version", no_argument, nullptr, 'V'},
    {},
}};

[[noreturn]] void misuse(const std::string& reason, const char* hint = "see stepstore --help") {
  throw Error(ErrorCode::invalid, reason, hint);
}

std::string login_name() {
  for (const char* variable : {"LOGNAME", "USER"}) {
    if (const char* name = std::getenv(variable); name != nullptr && *name != '\0') return name;
  }
  const passwd* account = ::getpwuid(::getuid());
  return account != nullptr ? account->pw_name : "";
}

// A script may open with a comment, which is no option.
bool is_commented_script(std::string_view word) {
  return word.starts_with("--") && word.find('\n') != std::string_view::npos;
}

// Returns the words that are no options.
std::vector<std::string> read_options(int count, char** words, Arguments& arguments) {
  std::vector<std::string> operands;
  while (optind < count) {
    const std::string word = words[optind];
    if (is_commented_script(word)) {
      operands.emplace_back(words[optind++]);
      continue;
    }
    switch (::getopt_long(count, words, "-:f:rhV", kOptions.data(), nullptr)) {
      case kOperand:
        operands.emplace_back(optarg);
        break;
      case 'f':
        arguments.format = &find_format(optarg);
        break;
      case 'r':
        arguments.access = Access::read_only;
        break;
      case 'a':
        arguments.author = optarg;
        break;
      case 'h':
        arguments.help = true;
        break;
      case 'V':
        arguments.version = true;
        break;
      case -1:
        operands.insert(operands.end(), words + optind, words + count);
        return operands;
      case ':':
        misuse(fmt::format("{} needs a value", word));
      default:
        misuse(fmt::format("there is no option {}", word));
    }
  }
  return operands;
}

}  // namespace

Arguments parse_arguments(int count, char** words) {
  Arguments arguments;
  const std::vector<std::string> operands = read_options(count, words, arguments);
  if (arguments.help || arguments.version) return arguments;
  if (operands.empty() || operands[0].empty())
    misuse("no store is named",
           "usage: stepstore [OPTION]... STORE ['STATEMENT; ...']; see stepstore --help");
  if (operands.size() > 2)
    misuse("too many arguments", "put the statements in one pair of quotes: stepstore STORE 'all units'");
  arguments.store = operands[0];
  if (operands.size() == 2) arguments.statements = operands[1];
  if (arguments.author.empty()) arguments.author = login_name();
  return arguments;
}

std::string_view usage() { return kUsage; }

}  // namespace stepstore::shell
