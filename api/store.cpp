#include "api/state.hpp"
#include "query/assist/completion.hpp"
#include "query/words/words.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/build_info.hpp"

namespace stepstore {
namespace {

std::vector<syntax::Outline> outline_script(std::string_view text) {
  std::vector<syntax::Outline> outlines;
  for (std::size_t position = 0; position < text.size();) {
    syntax::Outline outline = syntax::outline_statement(text, position);
    position = outline.next;
    if (outline.span.begin != outline.span.end) outlines.push_back(std::move(outline));
  }
  return outlines;
}

void require_parameters(std::size_t wanted, const Parameters& given) {
  if (wanted == given.size()) return;
  fail(ErrorCode::invalid, "the text has {}, and {} came with it", counted(wanted, "question mark"),
       counted(given.size(), "parameter"));
}

}  // namespace

std::string_view version() noexcept { return kVersion; }

Result::Result(std::unique_ptr<State> state) : state_(std::move(state)) {}
Result::Result(Result&&) noexcept = default;
Result& Result::operator=(Result&&) noexcept = default;
Result::~Result() = default;

Shape Result::shape() const noexcept { return state_->cursor->answer.shape; }
const std::vector<Column>& Result::columns() const noexcept { return state_->cursor->answer.columns; }
bool Result::next() { return state_->session->advance(*state_->cursor); }
const std::vector<Value>& Result::row() const noexcept { return state_->cursor->row; }
const std::string& Result::confirmation() const noexcept { return state_->cursor->confirmation; }
const TimelineFrame* Result::timeline_frame() const noexcept { return state_->cursor->answer.frame.get(); }

Statement::Statement(std::unique_ptr<State> state) : state_(std::move(state)) {}
Statement::Statement(Statement&&) noexcept = default;
Statement& Statement::operator=(Statement&&) noexcept = default;
Statement::~Statement() = default;

std::size_t Statement::parameter_count() const noexcept { return state_->statement.parameters.size(); }

Result Statement::execute(const Parameters& parameters) {
  require_parameters(parameter_count(), parameters);
  Session& session = *state_->session;
  session.start();
  return Result(std::make_unique<Result::State>(
      Result::State{state_->session, session.run(state_->statement, parameters)}));
}

Store::Store(const std::string& path, Options options)
    : state_(new State{std::make_shared<Session>(path, std::move(options))}) {}
Store::Store(Store&&) noexcept = default;
Store& Store::operator=(Store&&) noexcept = default;
Store::~Store() = default;

Result Store::execute(std::string_view text, const Parameters& parameters) {
  const std::vector<syntax::Outline> outlines = outline_script(text);
  std::size_t wanted = 0;
  for (const syntax::Outline& outline : outlines) wanted += outline.parameters.size();
  require_parameters(wanted, parameters);

  Session& session = *state_->session;
  session.start();
  std::shared_ptr<Cursor> cursor = std::make_shared<Cursor>();
  auto unused = parameters.begin();
  for (const syntax::Outline& outline : outlines) {
    const Parameters own(unused, unused + std::ssize(outline.parameters));
    unused += std::ssize(own);
    cursor.reset();
    cursor = session.run(parse_statement(text, outline), own);
  }
  return Result(std::make_unique<Result::State>(Result::State{state_->session, std::move(cursor)}));
}

Statement Store::prepare(std::string_view text) {
  const std::vector<syntax::Outline> outlines = outline_script(text);
  if (outlines.size() != 1)
    fail(ErrorCode::syntax, "prepare takes one statement, and this text has {}", outlines.size());
  return Statement(std::make_unique<Statement::State>(
      Statement::State{state_->session, parse_statement(text, outlines.front())}));
}

Result Store::sql(std::string_view text) {
  state_->session->start();
  return Result(
      std::make_unique<Result::State>(Result::State{state_->session, state_->session->run_sql(text)}));
}

bool Store::in_transaction() const noexcept { return state_->session->connection().in_group(); }

void Store::set_autocommit(bool on) noexcept { state_->session->set_autocommit(on); }

void Store::set_quiet(bool on) noexcept { state_->session->set_quiet(on); }

void Store::cancel() noexcept { state_->session->cancel(); }

Completions complete(Store& store, std::string_view text) {
  Session& session = *store.state_->session;
  const Parameters none;
  Context context(session.connection(), vocabulary(), session.entities(), none);
  return assist::complete(context, text);
}

bool is_change(std::string_view text) { return begins_change(text); }

Script split_script(std::string_view text) {
  Script script;
  for (const syntax::Outline& outline : outline_script(text)) {
    if (outline.ended) {
      script.statements.push_back({outline.span.begin, outline.next - 1});
    } else {
      script.rest = Span{outline.span.begin, text.size()};
    }
  }
  return script;
}

}  // namespace stepstore
