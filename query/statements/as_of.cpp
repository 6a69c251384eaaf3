#include <algorithm>
#include <array>
#include <memory>

#include "query/statements/form_fields.hpp"
#include "query/statements/history_statements.hpp"
#include "query/statements/parser.hpp"
#include "store/base/text.hpp"
#include "store/db/overlay.hpp"
#include "store/journal/journal.hpp"
#include "store/merge/rewind.hpp"

namespace stepstore {
namespace {

// These are about the file or its whole journal, and the past has neither.
constexpr std::array<std::string_view, 5> kAboutTheFile{"check", "archive", "verify", "validate",
                                                        "export changes"};

struct Moment {
  Millis now;
  std::vector<Key> changes;  // that the store had, with their ancestors
};

void require_question(const ParsedStatement& statement) {
  const StatementForm& form = *statement.form;
  const auto begins = [&](std::string_view words) { return form.pattern.starts_with(words); };
  const bool only_reads = form.effect == Effect::reads || form.effect == Effect::exports;
  if (only_reads && std::ranges::none_of(kAboutTheFile, begins)) return;
  throw Error(ErrorCode::invalid, "as of only tells what the store said",
              "follow it with a question, or with tree, timeline, diff, logbook, draw or the like",
              statement.span);
}

// A day, a month or a year means its end.
Moment moment_of(Call& call) {
  Database& db = call.db();
  if (call.has("change")) {
    if (!call.is_set("change") && fold(call.text("change")) == "yesterday")
      throw Error(ErrorCode::syntax, "yesterday is no date", "write today - 1 day", call.span("change"));
    const Key change = call.thing("change");
    return {read_header(db, change).note.recorded, {change}};
  }
  const std::optional<Period> period = call.context().calendar_period(call.literal("time"));
  const Millis asked = period ? period->end - 1 : call.time("time");
  return {std::min(asked, call.context().now()), recorded_before(db, asked + 1)};
}

// To take `as of` for `at` is the likeliest way to get to a moment before the first change.
std::string explain_empty_past(Call& call) {
  const std::optional<Millis> first = call.db().integer("SELECT min(recorded) FROM change");
  return fmt::format(
      "as of goes by when things were recorded, and nothing was before {}; for what is now known about that "
      "time, leave as of out and put at {} after the set",
      describe(first.value_or(call.context().now())), call.context().source(call.span("time")));
}

// The past is gone once the statement returns.
Answer read_out(Answer answer) {
  if (!answer.rows) return answer;
  std::vector<Row> rows;
  for (Row row; answer.rows->next(row);) rows.push_back(row);
  answer.rows = answer_of(answer.shape, {}, std::move(rows)).rows;
  return answer;
}

Answer answer_at(const Moment& moment, Call& call) {
  const Overlay overlay(call.db(), moment.changes.empty() ? Overlay::Start::empty : Overlay::Start::as_it_is);
  const std::unique_ptr<Database> past =
      call.context().connection().open_database({.mode = OpenOptions::Mode::write, .vfs = overlay.vfs()});
  rewind_store(*past, moment.changes, call.monitor());

  Context then = call.context().looking_back(*past, moment.now);
  const ParsedStatement& meant = meaning_of(call.statement(), then);
  require_question(meant);
  Call inner(then, meant.arguments, call.monitor());
  Answer answer = read_out(handle(*meant.form, inner));
  for (const std::string& line : then.reports()) {
    if (std::ranges::count(inner.confirmations(), line) > 0) {
      call.confirm(line);
    } else {
      call.report(line);
    }
  }
  return answer;
}

}  // namespace

Answer as_of(Call& call) {
  if (call.context().connection().in_group())
    throw Error(ErrorCode::invalid, "as of cannot be part of a group", "commit or rollback first");
  if (!call.statement().as_question) require_question(call.statement());
  const Moment moment = moment_of(call);
  const bool too_early = moment.changes.empty();
  if (too_early) call.report(explain_empty_past(call));
  try {
    return answer_at(moment, call);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::name) throw;
    throw Error(error.code(), fmt::format("as of {}, {}", describe(moment.now), error.what()),
                too_early ? explain_empty_past(call) : error.hint(), error.span());
  }
}

}  // namespace stepstore
