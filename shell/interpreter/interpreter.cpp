#include "interpreter/interpreter.hpp"

#include <algorithm>
#include <utility>

#include "interpreter/commands.hpp"
#include "stepstore/display.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kChunkBytes = 1 << 16;
constexpr std::size_t kMaxWaitingBytes = 16 << 20;

Error too_long() {
  return {ErrorCode::limit, "a statement or line of the script is longer than 16 MiB",
          "is a closing quote or a ; missing?"};
}

// Appends what can be read without a second wait. False at the end.
bool read_more(int descriptor, std::string& text) {
  const std::size_t size = text.size();
  text.resize(size + kChunkBytes);
  ssize_t count = 0;
  do {
    throw_if_signalled();
    count = ::read(descriptor, text.data() + size, kChunkBytes);
  } while (count < 0 && errno == EINTR);
  if (count < 0) throw Error(ErrorCode::io, fmt::format("cannot read the script: {}", std::strerror(errno)));
  text.resize(size + static_cast<std::size_t>(count));
  return count > 0;
}

void skip_byte_order_mark(std::string& text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF"))
    throw Error(ErrorCode::format, "the script is in UTF-16", "save it as UTF-8");
}

}  // namespace

Interpreter::Interpreter(Session& session, Origin origin, std::string file)
    : session_(session), origin_(origin), is_script_(origin == Origin::script), file_(std::move(file)) {}

void Interpreter::feed(std::string_view lines) {
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, std::min(lines.find('\n'), lines.size() - 1) + 1);
    lines.remove_prefix(line.size());
    // Within a statement, a line that starts with a dot is a step.
    const bool dotted = stripped(line).starts_with('.');
    if (dotted) run_whole_statements();
    if (dotted && waiting_.empty()) {
      run_command(line);
    } else {
      waiting_ += line;
    }
  }
  run_whole_statements();
  if (waiting_.size() > kMaxWaitingBytes) report(too_long().at({0, 1}), waiting_);
}

void Interpreter::finish() {
  if (const std::optional<Span> rest = split_script(waiting_).rest) run_statement(*rest);
  drop(waiting_.size());
}

void Interpreter::run_whole_statements() {
  const Script script = split_script(waiting_);
  is_script_ |= script.statements.size() + (script.rest ? 1 : 0) > 1;
  for (const Span span : script.statements) run_statement(span);
  drop(script.rest ? script.rest->begin : waiting_.size());
}

void Interpreter::run_statement(Span span) {
  const std::string_view statement = std::string_view(waiting_).substr(span.begin, span.end - span.begin);
  try {
    session_.answer([&] {
      Result result = session_.store().execute(statement);
      if (origin_ == Origin::prompt) session_.messages().notice(result.confirmation());
      return result;
    });
  } catch (const Error& error) {
    std::optional<Span> place = error.span();
    const Span whole{0, stripped(statement).size()};
    if (!place && is_script_) place = whole;
    // To underline all of the only statement would say nothing.
    if (place && !is_script_ && place->end - place->begin == whole.end) place.reset();
    if (place) place = {span.begin + place->begin, span.begin + place->end};
    report(Error(error.code(), error.what(), error.hint(), place), waiting_);
  }
}

void Interpreter::run_command(std::string_view line) {
  const std::string_view command = stripped(line);
  try {
    shell::run_command(session_, command);
  } catch (const Error& error) {
    report(is_script_ ? error.at({0, command.size()}) : error, command);
  }
  ++line_;
}

void Interpreter::drop(std::size_t bytes) {
  line_ += std::ranges::count(std::string_view(waiting_).substr(0, bytes), '\n');
  waiting_.erase(0, bytes);
}

void Interpreter::report(const Error& error, std::string_view text) const {
  throw Failed{(file_.empty() ? "" : printable(file_) + ": ") + error.render(text, line_)};
}

void run_script(Session& session, int descriptor, const std::string& file) {
  Interpreter interpreter(session, Origin::script, file);
  std::string text;
  for (bool at_start = true, more = true; more;) {
    const std::size_t unended = text.size();
    if (unended > kMaxWaitingBytes) throw too_long();
    more = read_more(descriptor, text);
    if (more && text.find('\n', unended) == std::string::npos) continue;
    const std::size_t whole_lines = more ? text.rfind('\n') + 1 : text.size();
    std::string lines = text.substr(0, whole_lines);
    text.erase(0, whole_lines);
    if (std::exchange(at_start, false)) skip_byte_order_mark(lines);
    interpreter.feed(lines);
  }
  interpreter.finish();
}

}  // namespace stepstore::shell
