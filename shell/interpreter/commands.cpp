#include "interpreter/commands.hpp"

#include <strings.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "interpreter/help.hpp"
#include "interpreter/interpreter.hpp"
#include "stepstore/assist.hpp"
#include "stepstore/display.hpp"

namespace stepstore::shell {
namespace {

constexpr int kMaxNestedScripts = 16;

std::string unquoted(std::string_view text) {
  const bool quoted = text.size() > 1 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  if (!quoted) return std::string(text);
  std::string plain;
  for (std::size_t i = 1; i + 1 < text.size(); i += text[i] == text[0] ? 2 : 1) plain += text[i];
  return plain;
}

bool switched_on(std::string_view word) {
  if (word != "on" && word != "off") throw Error(ErrorCode::invalid, "expected on or off");
  return word == "on";
}

bool same_file(const std::string& a, const std::string& b) {
  struct stat first {};
  struct stat second {};
  return ::stat(a.c_str(), &first) == 0 && ::stat(b.c_str(), &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

void set_format(Session& session, std::string_view name) {
  if (name.empty()) return session.messages().notice(session.settings().format->name);
  session.settings().format = &find_format(name);
}

void set_timer(Session& session, std::string_view word) { session.settings().timer = switched_on(word); }

void set_pager(Session& session, std::string_view word) { session.settings().pager = switched_on(word); }

// By the application id in its header, so that a damaged one counts too.
bool is_store(const std::string& path) {
  constexpr std::string_view kMark = "STEP";
  constexpr std::size_t kMarkAt = 68;
  std::string head(kMarkAt + kMark.size(), ' ');
  std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
  return head.ends_with(kMark) && head.find('\0') != std::string::npos;
}

// To open and close its file would also drop its lock.
void refuse_open_store(Session& session, const std::string& path) {
  if (path == session.path() || same_file(path, session.path()))
    throw Error(ErrorCode::invalid, fmt::format("{} is the open store", path));
}

void set_output(Session& session, std::string_view operand) {
  constexpr std::string_view kOverwrite = " overwrite";
  if (operand.empty() || operand == "stdout") return session.settings().output.reset();
  const bool overwrite = operand.ends_with(kOverwrite);
  if (overwrite) operand.remove_suffix(kOverwrite.size());
  const std::string path = unquoted(stripped(operand));
  refuse_open_store(session, path);
  struct stat status {};
  const bool exists = ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
  if (exists && is_store(path))
    throw Error(ErrorCode::invalid, fmt::format("{} is a store, which output never replaces", path));
  if (exists && !overwrite)
    throw Error(ErrorCode::io, fmt::format("{} exists", path), "end the line with `overwrite` to replace it");
  session.settings().output = std::make_unique<Descriptor>(path, O_WRONLY | O_CREAT | O_TRUNC);
}

void read_script(Session& session, std::string_view operand) {
  struct Nesting {
    int& depth;
    ~Nesting() { --depth; }
  } const nesting{++session.settings().nested_scripts};
  if (nesting.depth > kMaxNestedScripts)
    throw Error(ErrorCode::limit,
                fmt::format("scripts read each other more than {} deep", kMaxNestedScripts));
  const std::string path = unquoted(operand);
  refuse_open_store(session, path);
  run_script(session, Descriptor(path, O_RDONLY).number(), path);
}

void open_store(Session& session, std::string_view operand) {
  if (session.store().in_transaction())
    throw Error(ErrorCode::invalid, "a `begin` is still open", "commit or rollback first");
  session.open(unquoted(operand));
}

void run_sql(Session& session, std::string_view sql) {
  session.answer([&] { return session.store().sql(sql); });
}

void show_schema(Session& session, std::string_view operand) {
  const std::string name = unquoted(operand);
  Rows rows(session.store().sql(
      "SELECT tbl_name, sql || ';' FROM sqlite_schema WHERE sql NOT NULL AND name NOT LIKE 'sqlite%'"));
  std::string text;
  while (const Row* row = rows.next()) {
    if (name.empty() || ::strcasecmp(name.c_str(), to_string(row->at(0)).c_str()) == 0)
      text += to_string(row->at(1)) + '\n';
  }
  if (text.empty()) throw Error(ErrorCode::name, fmt::format("there is no table or view \"{}\"", name));
  session.print([&](Sink& sink) { sink.write(printable_lines(text)); });
}

void print_text(Session& session, std::string_view text) {
  session.print([&](Sink& sink) { sink.line(printable(unquoted(text))); });
}

void quit(Session& /*session*/, std::string_view /*operand*/) { throw Quit(); }

constexpr std::array kCommands = std::to_array<Command>({
    {".help", "[TOPIC]", "show this, or help on a topic, a kind or a statement", show_help},
    {".format", "[table|csv|json]", "choose how rows are written", set_format},
    {".output", "[FILE [overwrite]]", "write rows to a file, or to the screen again", set_output},
    {".read", "FILE", "run a script, up to its first error", read_script},
    {".open", "FILE", "go on with another store", open_store},
    {".print", "[TEXT]", "write a line among the rows", print_text},
    {".timer", "on|off", "show how long each statement takes", set_timer},
    {".pager", "on|off", "page what is taller than the terminal", set_pager},
    {".schema", "[TABLE]", "show the SQL that defines the tables and views", show_schema},
    {".sql", "QUERY", "run one line of SQL that only reads", run_sql},
    {".quit", "", "leave; so do .exit and Ctrl-D", quit},
});

// The commands of other shells, and what does their job here.
struct ForeignCommand {
  std::string_view name;
  std::string_view hint;
};
constexpr auto kForeignCommands = std::to_array<ForeignCommand>({
    {".tables", "write overview for what the store holds, or .schema for its SQL tables"},
    {".databases", "write overview for what the store holds"},
    {".indexes", "write .schema"},
    {".mode", "write .format csv, .format json or .format table"},
    {".headers", "rows always have a header; .format chooses how they are written"},
    {".once", "write .output FILE, and .output alone when you have finished"},
    {".import", R"(write import units from "units.csv", and see .help spreadsheets)"},
    {".export", R"(write export "fleet.stp", or for rows .format csv and .output FILE)"},
    {".dump", R"(write archive to "FOLDER")"},
    {".backup", R"(write archive to "FOLDER")"},
    {".save", "each change is saved as it is made"},
    {".restore", R"(in a new store, write restore "FOLDER")"},
    {".recover", R"(in a new store, write recover "damaged.db")"},
    {".history", "write changes for what was changed, or press Up for what you typed"},
    {".q", "write .quit"},
});

std::string hint_for_unknown(std::string_view name) {
  for (const auto& [foreign, hint] : kForeignCommands) {
    if (foreign == name) return std::string(hint);
  }
  if (is_change(name.substr(1)) || name == ".overview" || name == ".check")
    return fmt::format("{} is a statement, so write it without the dot and end it with ;", name.substr(1));
  std::string names = "the commands are";
  for (const Command& known : kCommands) names += fmt::format(" {}", known.name);
  return names;
}

const Command& find_command(std::string_view name) {
  const auto* command = std::ranges::find(kCommands, name == ".exit" ? ".quit" : name, &Command::name);
  if (command != kCommands.end()) return *command;
  throw Error(ErrorCode::name, fmt::format("there is no command {}", name), hint_for_unknown(name),
              Span{0, name.size()});
}

}  // namespace

std::span<const Command> commands() { return kCommands; }

void run_command(Session& session, std::string_view line) {
  const std::string_view whole = line.ends_with(';') ? line.substr(0, line.size() - 1) : line;
  const Command& command = find_command(whole.substr(0, whole.find_first_of(" \t")));
  const std::string_view operand = stripped(whole.substr(std::min(whole.find_first_of(" \t"), whole.size())));
  const bool required = !command.operand.empty() && !command.operand.starts_with('[');
  if (operand.empty() ? required : command.operand.empty())
    throw Error(ErrorCode::syntax, fmt::format("usage: {} {}", command.name, command.operand));
  try {
    command.run(session, operand);
  } catch (const Error& error) {
    if (!error.span()) throw;
    const auto offset = static_cast<std::size_t>(operand.data() - line.data());
    throw Error(error.code(), error.what(), error.hint(),
                Span{offset + error.span()->begin, offset + error.span()->end});
  }
}

}  // namespace stepstore::shell
