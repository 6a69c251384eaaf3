#include "query/sql/questions.hpp"

#include <map>
#include <utility>

#include "query/sql/presentation.hpp"
#include "query/sql/printer.hpp"
#include "query/sql/sets.hpp"
#include "store/base/fail.hpp"
#include "store/base/overloaded.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

bool has_installations(const Kind& kind) { return kind.step("installations") != nullptr; }

void go_to_history(Context& context, Things& things, Span span) {
  if (!has_installations(*things.kind)) {
    fail_at(span, ErrorCode::invalid, "history is of units or slots, not of {}", things.kind->plural);
  }
  things.selection.change_scope(context.ever());
  take_step(context, things, {{"installations", span}});
  things.selection.finish();
}

std::string sql_literal(const Cell& cell) {
  return std::visit(Overloaded{
                        [](std::int64_t number) { return std::to_string(number); },
                        [](double number) { return format_number(number); },
                        [](const std::string& text) { return '\'' + replace_all(text, "'", "''") + '\''; },
                        [](const auto&) { return std::string("NULL"); },
                    },
                    static_cast<const Cell::variant&>(cell));
}

}  // namespace

CompiledQuestion compile_question(Context& context, const syntax::Question& question) {
  SetCompiler compiler(context);
  const bool history = question.mode.text == "history";
  const syntax::Start& start = question.set.operands.front().path.start;
  const bool is_word = start.form == syntax::Start::Form::word;
  Things things = compiler.compile(question.set, history && is_word ? has_installations : any_kind);
  if (history) go_to_history(context, things, question.set.span);

  SqlStatement& statement = compiler.statement();
  const bool timed_set = std::exchange(statement.depends_on_time, false);
  statement.counts_time = false;
  const bool tests_history = context.clues().tests_history;
  const Presentation presentation(context, things, question);
  context.clues().tests_history = tests_history;
  sql::Select select = presentation.select();
  if (question.limit) select.limit = statement.bind(context.whole_number(*question.limit, "a limit"));
  std::string text = sql::print(select);
  const bool reads_usages = text.find("next_assembly_usage_occurrence") != std::string::npos;
  const bool reads_deadlines = text.find("deadline_value(") != std::string::npos;
  return {.sql = std::move(text),
          .parameters = statement.parameters(),
          .uses = statement.uses(),
          .columns = presentation.output(),
          .lists = presentation.lists(),
          .sorts_table = things.selection.scans_table() && !presentation.is_grouped() && !question.limit,
          .kind = things.kind,
          .is_total = presentation.is_total(),
          .reads_usages = reads_usages,
          .reads_deadlines = reads_deadlines,
          .timed_set = timed_set,
          .timed_columns = statement.depends_on_time || statement.counts_time};
}

Answer ask(Database& db, const CompiledQuestion& compiled) {
  return answer_of(compiled.columns, compiled.lists, run_generated(db, compiled.sql, compiled.parameters));
}

Answer ask(Context& context, const syntax::Question& question) {
  return ask(context.db(), compile_question(context, question));
}

Answer explain(Context& context, const syntax::Question& question) {
  const CompiledQuestion compiled = compile_question(context, question);
  std::vector<Row> lines;
  const auto add = [&](std::string line) { lines.push_back({Value(std::move(line))}); };
  for (const std::string_view line : split(compiled.sql, '\n')) add(std::string(line));
  add("");
  for (std::size_t i = 0; i < compiled.parameters.size(); ++i)
    add(fmt::format("?{} = {}", i + 1, sql_literal(compiled.parameters[i])));
  if (!compiled.parameters.empty()) add("");

  std::map<std::int64_t, std::size_t> depths;
  for (Rows plan = run_generated(context.db(), "EXPLAIN QUERY PLAN " + compiled.sql, compiled.parameters);
       plan.next();) {
    const std::size_t depth = depths[plan.integer(1)];
    depths[plan.integer(0)] = depth + 1;
    add(std::string(2 * depth, ' ') + plan.text(3));
  }
  return answer_of(Shape::text, {{"explanation", Type::text}}, std::move(lines));
}

}  // namespace stepstore
