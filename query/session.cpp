#include "query/session.hpp"

#include <algorithm>

#include "query/arguments/call.hpp"
#include "query/sql/edits.hpp"
#include "query/sql/lookups.hpp"
#include "query/sql/raw_sql.hpp"
#include "query/statements/confirmation.hpp"
#include "query/statements/form_fields.hpp"
#include "query/words/words.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/merge/peer.hpp"

namespace stepstore {
namespace {

using Clock = std::chrono::steady_clock;

// Cancellation applies while this lives, and not when a front end reads the store between statements.
class Running {
 public:
  explicit Running(bool& flag) : flag_(flag) {
    if (flag_) fail(ErrorCode::invalid, "a store cannot be used from inside one of its callbacks");
    flag_ = true;
  }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  ~Running() { flag_ = false; }

 private:
  bool& flag_;
};

void refuse_to_overwrite(const std::string& store, const Call& call) {
  if (call.has("file") && is_same_file(call.text("file"), store)) {
    fail_at(call.span("file"), ErrorCode::invalid, "{} is the store itself", quote(call.text("file")));
  }
  if (call.has("file")) blame(call.span("file"), [&] { refuse_to_replace_store(call.text("file")); });
}

std::string as_written(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return quote(*text);
  const auto* list = std::get_if<List>(&value);
  if (list == nullptr) return std::holds_alternative<Null>(value) ? "null" : to_string(value);
  std::vector<std::string> items(list->size());
  std::ranges::transform(*list, items.begin(), as_written);
  return '(' + join(items, ", ") + ')';
}

// The statement with its parameters written in, and without the reason, which the journal keeps apart.
// A dry run has none.
std::string summary_of(const ParsedStatement& statement, const Parameters& parameters, const Call& call) {
  if (call.has("dry")) return "";
  const std::size_t end = call.has("because") ? call.span("because").begin : statement.span.end;
  std::string summary = statement.text.substr(0, end - statement.span.begin);
  for (std::size_t i = statement.parameters.size(); i-- > 0;) {
    if (statement.parameters[i] >= end) continue;
    summary.replace(statement.parameters[i] - statement.span.begin, 1, as_written(parameters[i]));
  }
  return std::string(trim(summary));
}

// A dry run leaves nothing to commit, and the others bring changes of their own.
bool may_begin_group(const StatementForm& form, const Call& call) {
  const std::string_view verb = verb_of(form);
  return !call.has("dry") && verb != "merge" && verb != "restore" && verb != "recover";
}

}  // namespace

Session::Session(const std::string& path, Options options)
    : options_(std::move(options)),
      connection_(path,
                  {options_.access != Access::read_write, options_.author, options_.wait,
                   [this](Database& db) {
                     define_entity_functions(db);
                     define_edit_table(db, vocabulary());
                     define_lookups(db, *this);
                     // A large sort would otherwise go to a temporary file.
                     if (options_.access == Access::questions_only)
                       db.run_script("PRAGMA temp_store = MEMORY");
                     db.on_progress([this] { stop_if_cancelled(); });
                   }},
                  *this) {
  if (!is_utf8(options_.author)) fail(ErrorCode::invalid, "an author's name must be UTF-8");
}

void Session::start() {
  if (running_) return;
  cancelled_ = false;
  constexpr std::chrono::hours kLongestLimit(24 * 365);
  const bool limited = options_.time_limit.count() > 0 && options_.time_limit < kLongestLimit;
  deadline_ = limited ? Clock::now() + options_.time_limit : Clock::time_point::max();
}

void Session::stop_if_cancelled() const {
  if (!running_) return;
  if (cancelled_) fail(ErrorCode::cancelled, "the statement was cancelled");
  if (deadline_ != Clock::time_point::max() && Clock::now() > deadline_) {
    fail(ErrorCode::cancelled, "the statement passed its time limit of {} ms", options_.time_limit.count());
  }
}

void Session::notice(std::string_view text) {
  if (options_.on_notice && !hushed_) options_.on_notice(text);
}

void Session::progress(std::string_view task, std::uint64_t done, std::uint64_t total) {
  if (options_.on_progress) options_.on_progress({task, done, total});
  stop_if_cancelled();
}

void Session::require_access(Effect effect) const {
  if (effect == Effect::reads || options_.access == Access::read_write) return;
  if (options_.access == Access::questions_only) fail(ErrorCode::denied, "only questions are permitted here");
  if (effect != Effect::exports) fail(ErrorCode::denied, "{} is open read-only", quote(connection_.path()));
}

// The first row is fetched at once, so that it comes from the snapshot in which the names were resolved.
std::shared_ptr<Cursor> Session::open(Answer answer) {
  auto cursor = std::make_shared<Cursor>(Cursor{.answer = std::move(answer), .deadline = deadline_});
  cursor->has_next = cursor->answer.rows && cursor->answer.rows->next(cursor->next_row);
  if (!cursor->has_next) cursor->answer.rows.reset();
  std::erase_if(cursors_, [](const std::weak_ptr<Cursor>& other) { return other.expired(); });
  cursors_.push_back(cursor);
  return cursor;
}

bool Session::advance(Cursor& cursor) {
  if (!cursor.has_next) {
    if (cursor.failure) std::rethrow_exception(cursor.failure);
    return false;
  }
  const Running running(running_);
  deadline_ = cursor.deadline;
  cursor.row.swap(cursor.next_row);
  cursor.has_next = false;
  try {
    stop_if_cancelled();
    cursor.has_next = cursor.answer.rows->next(cursor.next_row);
  } catch (...) {
    cursor.failure = std::current_exception();
  }
  if (!cursor.has_next) cursor.answer.rows.reset();
  return true;
}

// An answer must not see a change that came after its question, so what is left of it is read first.
void Session::read_out_cursors() {
  for (const std::weak_ptr<Cursor>& weak : std::exchange(cursors_, {})) {
    const std::shared_ptr<Cursor> cursor = weak.lock();
    if (!cursor || !cursor->answer.rows) continue;
    std::vector<Row> rest;
    try {
      for (Row row; cursor->answer.rows->next(row);) rest.push_back(row);
    } catch (...) {
      cursor->failure = std::current_exception();
    }
    cursor->answer.rows = answer_of(Shape::table, {}, std::move(rest)).rows;
  }
}

std::shared_ptr<Cursor> Session::perform(const ParsedStatement& statement, const Parameters& parameters,
                                         Call& call) {
  const StatementForm& form = *statement.form;
  require_access(form.effect);
  if (form.effect == Effect::exports) refuse_to_overwrite(connection_.path(), call);
  if (call.has("statement") && call.statement().form->effect == Effect::exports) {
    require_access(Effect::exports);
    refuse_to_overwrite(connection_.path(), Call(call.context(), call.statement().arguments, *this));
  }
  stop_if_cancelled();
  if (form.effect == Effect::reads && call.has("question")) {
    // An unfinished statement holds the lock as a transaction does, and costs a small question less.
    Rows lock = connection_.db().query("PRAGMA main.data_version");
    lock.next();
    return open(handle(form, call));
  }
  if (form.effect == Effect::reads || (form.effect == Effect::exports && connection_.exists())) {
    const Snapshot snapshot(connection_.db());
    return open(handle(form, call));
  }
  read_out_cursors();
  if (form.effect == Effect::exports) return open(handle(form, call));
  const std::string summary = summary_of(statement, parameters, call);
  bool had_effect = true;
  std::shared_ptr<Cursor> cursor =
      open(form.effect == Effect::writes ? write(form, summary, call, had_effect) : handle(form, call));
  cursor->confirmation = confirmation_of(form, call, summary, had_effect);
  return cursor;
}

Answer Session::write(const StatementForm& form, std::string_view summary, Call& call, bool& had_effect) {
  Answer answer;
  const bool begins_group = !autocommit_ && !connection_.in_group() && may_begin_group(form, call);
  if (begins_group) connection_.begin({});
  try {
    connection_.write(summary, call.reason(), [&](Writer& writer) {
      const auto rows_written = [&] { return writer.db().integer("SELECT total_changes()"); };
      const auto before = rows_written();
      call.set_writer(writer);
      answer = handle(form, call);
      had_effect = rows_written() != before;
    });
  } catch (...) {
    if (begins_group && connection_.in_group()) connection_.rollback();  // it would only keep the lock
    throw;
  }
  return answer;
}

std::shared_ptr<Cursor> Session::run(const ParsedStatement& statement, const Parameters& parameters) {
  const Running running(running_);
  Context context(connection_, vocabulary(), entities_, parameters);
  context.set_source(statement.text, statement.span.begin);
  const ParsedStatement& meant = meaning_of(statement, context);
  context.kept_sql = &meant.kept_sql;
  context.hushed = &hushed_;
  Call call(context, meant.arguments, *this);
  std::shared_ptr<Cursor> cursor = blame(statement.span, [&] { return perform(meant, parameters, call); });
  if (quiet_ && !call.confirmations().empty()) cursor->confirmation = join(call.confirmations(), "\n");
  for (const std::string& report : call.reports()) {
    if (!quiet_ || std::ranges::count(call.confirmations(), report) == 0) notice(report);
  }
  return cursor;
}

std::shared_ptr<Cursor> Session::run_sql(std::string_view sql) {
  const Running running(running_);
  return open(ask_in_sql(connection_.db(), sql));
}

void Session::close() noexcept {
  try {
    if (!connection_.in_group()) return;
    read_out_cursors();
    connection_.rollback();
  } catch (...) {
    // The connection rolls back when it is destroyed.
  }
}

}  // namespace stepstore
