#include "query/statements/caveats.hpp"

#include <algorithm>
#include <memory>
#include <optional>

#include "query/sql/kept_sql.hpp"
#include "query/sql/notices.hpp"
#include "query/sql/sets.hpp"
#include "query/syntax/formula.hpp"
#include "query/syntax/script.hpp"
#include "query/vocabulary/entities.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/db/second_core.hpp"
#include "store/model/products/module.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxAssembliesNamed = 3;

void note_incomplete(Call& call, std::vector<Key> parts) {
  if (parts.empty()) return;
  const std::size_t count = parts.size();
  parts.resize(std::min(count, kMaxAssembliesNamed));
  std::vector<std::string> names;
  names.reserve(parts.size());
  for (const Key part : parts) names.push_back(unique_name(call.db(), part_naming(), part));
  call.report(fmt::format("the answer may be incomplete: the imported files may lack children of part {}{}",
                          join(names, ", "),
                          count > parts.size() ? fmt::format(" and {} more", count - parts.size()) : ""));
}

std::vector<Key> incomplete_assemblies(Database& db) {
  return db.keys("SELECT key FROM incomplete_assembly");
}

// A skipped instance may have been a usage, and then nothing says of which assembly.
void note_skipped(Call& call, Key part) {
  const Text source = call.db().text(R"(
      SELECT s.name FROM product AS p CROSS JOIN source AS s ON s.key = p.source
      WHERE p.key = ?1 AND EXISTS (SELECT 1 FROM source_finding WHERE source = s.key AND rule = 'skipped'))",
                                     {part});
  if (source)
    call.report(fmt::format("the answer may be incomplete: instances of {} were skipped", quote(*source)));
}

void note_unmapped_entities(Call& call, const syntax::Set& set);

void note_unmapped_entities(Call& call, const syntax::Start& start) {
  if (start.set) note_unmapped_entities(call, *start.set);
  if (start.form != syntax::Start::Form::entities) return;
  if (const Text notice = notice_of_unmapped(call.db(), start.word.text)) call.report(*notice);
}

void note_unmapped_entities(Call& call, const syntax::Set& set) {
  for (const syntax::Filtered& operand : set.operands) note_unmapped_entities(call, operand.path.start);
}

void note_time_of_history(Call& call) {
  const syntax::Question& question = call.question();
  if (question.mode.text != "history" || !question.set.time || question.set.time->bounds.empty()) return;
  call.report(
      "history lists stays at all times, and the time only chooses whose; for those of a period, ask for "
      "installations");
}

// `history` is of a unit's own stays.
bool note_only_a_host(Call& call) {
  const syntax::Set& set = call.question().set;
  const auto path_of = [](syntax::Start start) { return syntax::Path{std::move(start), {}, {}}; };
  syntax::Filtered stays{.path = path_of({.word = {"installations", {}}})};
  const auto hosts = std::make_shared<syntax::Set>(set.time ? set : at_time(set, {}));
  stays.relations.push_back({{"on", {}}, {}, path_of({.form = syntax::Start::Form::set, .set = hosts}), {}});
  if (!has_things(call.context(), ever({{stays}, {}, {}}))) return false;
  const std::string words = syntax::on_one_line(call.context().source(set.span));
  const bool simple = set.operands.size() == 1 && !set.time && !set.operands.front().condition &&
                      set.operands.front().relations.empty();
  const std::string host = simple ? words : fmt::format("({}{})", words, set.time ? "" : " now");
  call.report("history lists where a unit has been fitted; for what has been fitted on it, write: " +
              call.context().reworded({call.question().mode.span.begin, set.span.end},
                                      "installations ever on " + host));
  return true;
}

void note_time_of_bracket(Call& call) {
  const syntax::Set& set = call.question().set;
  const syntax::Time* time = time_of(set);
  if (set.time || time == nullptr || time->form == syntax::Time::Form::now) return;
  Context& context = call.context();
  call.report(fmt::format("the columns take the bracket's time, {}; for their present values, write: {}",
                          context.source(time->span),
                          context.reworded({set.span.end, set.span.end}, " now")));
}

// A period selects the readings and moves that held in it, and all changes; not those that were made in it.
void note_period_of_records(Call& call, const Kind& kind) {
  Context& context = call.context();
  const syntax::Set& set = call.question().set;
  const bool of_changes = kind.name == "change" || kind.name == "edit";
  if (!set.time || set.time->form != syntax::Time::Form::during ||
      (!of_changes && kind.name != "reading" && kind.name != "move"))
    return;
  const Period period = context.scope(*set.time).period;
  const std::string_view date = of_changes ? "recorded" : "at";

  Context aside = context.aside();
  SetCompiler compiler(aside);
  Things things = compiler.compile(set);
  const sql::Expr made = FieldSql(aside, things, syntax::field_named(date).field).value();
  const sql::Expr inside =
      sql::chain("AND", {sql::binary(made, ">=", period.start), sql::binary(made, "<", period.end)});
  things.selection.where(sql::postfix(inside, "IS NOT TRUE"));
  if (!probe(aside, compiler.statement(), things.selection.query({sql::kOne}))) return;

  const bool simple = set.operands.size() == 1 && !set.operands.front().condition;
  const std::string words = untimed_source(context, set);
  const std::string meant =
      fmt::format("{0}{1} where {2} >= {3} and {2} < {4}", simple ? words : '(' + words + ')',
                  of_changes ? "" : " ever", date, describe(period.start), describe(period.end));
  call.report(fmt::format(
      "{}; for those made in the period, write: {}",
      of_changes ? fmt::format("during does not choose among {}", kind.plural)
                 : fmt::format("a {} holds until the next, so some of these are older", kind.name),
      set.time->span.begin < set.span.end ? context.reworded(set.span, meant) : meant));
}

std::optional<Millis> earliest(Context& context, Things& jobs) {
  const sql::Expr at = FieldSql(context, jobs, syntax::field_named("at").field).value();
  Rows rows = jobs.selection.statement().run(context.db(), jobs.selection.query({sql::call("min", {at})}));
  if (!rows.next() || rows.is_null(0)) return std::nullopt;
  return rows.integer(0);
}

// The first job within `time` on the units that the set is about, whatever its condition says. Where it is
// not plain which those are, on any unit.
std::optional<Millis> first_job(Context& context, syntax::Set set, const syntax::Time& time,
                                const Kind& kind) {
  Context internal = context.internal();
  Context aside = context.aside();
  const bool of_deadlines = kind.name == "deadline";
  syntax::Filtered& first = set.operands.front();
  if (set.operands.size() > 1 || first.path.start.set || (!of_deadlines && kind.name != "unit")) {
    const syntax::Filtered all{.path = {{.word = {"jobs", {}}}, {}, {}}};
    SetCompiler compiler(internal);
    Things jobs = compiler.compile({{all}, time, {}});
    return earliest(internal, jobs);
  }
  first.condition.reset();
  SetCompiler compiler(aside);
  Things things = compiler.compile(set);
  if (of_deadlines) take_step(aside, things, {{"unit", {}}});
  take_step(aside, things, {{"jobs", {}}});
  return earliest(aside, things);
}

// Only a job sets a deadline back, so without one the end of the period is also its worst.
void note_end_of_period(Context& context, const syntax::Set& set, const Kind& kind) {
  const syntax::Time* time = time_of(set);
  if (time == nullptr || context.scope(*time).instant) return;
  const std::optional<Millis> job = first_job(context, set, *time, kind);
  if (!job) return;
  context.report(fmt::format(
      "a deadline stands as it does at the end of the time asked about, and a job at {} may hide that it was "
      "overdue before; for another instant, write: {}",
      describe(*job), context.reworded(time->span, "at " + describe(*job - kMillisPerDay))));
}

// A total of nothing is a row of nulls and zeros.
bool is_nothing(const Row& total) {
  return std::ranges::all_of(total, [](const Value& value) {
    const auto* count = std::get_if<std::int64_t>(&value);
    return std::holds_alternative<Null>(value) || (count != nullptr && *count == 0);
  });
}

// `first` is the first row of the answer, if it has one.
void note_caveats(Call& call, const CompiledQuestion& compiled, const Row* first) {
  const syntax::Question& question = call.question();
  const bool history = question.mode.text == "history";
  const bool empty = first == nullptr || (compiled.is_total && is_nothing(*first));
  note_unmapped_entities(call, question.set);
  note_time_of_history(call);
  if (compiled.reads_usages) note_incomplete(call, incomplete_assemblies(call.db()));
  if (history && empty && note_only_a_host(call)) return;
  if (compiled.reads_deadlines && !history) note_end_of_period(call.context(), question.set, *compiled.kind);
  // That nothing is due now is a plain answer, and a costly one to ask again.
  note_about_set(call.context(), question.set, empty,
                 compiled.timed_set && compiled.kind->name != "deadline");
  if (history || empty) return;
  if (compiled.timed_columns) note_time_of_bracket(call);
  note_period_of_records(call, *compiled.kind);
}

}  // namespace

Answer answer_question(Call& call) {
  std::shared_ptr<KeptSql> once;
  std::shared_ptr<KeptSql>& kept = call.context().kept_sql != nullptr ? *call.context().kept_sql : once;
  renew_sql(call.context(), call.question(), kept);
  const CompiledQuestion& compiled = kept->compiled;
  std::optional<ParallelSorting> sorting;
  // An open group keeps its cache, or it would have to write its pages out, and lock readers out from then
  // on.
  if (compiled.sorts_table && !call.db().in_transaction()) sorting.emplace(call.db());
  Answer answer = ask(call.db(), compiled);
  const Row* first = peek(answer);
  sorting.reset();
  note_caveats(call, compiled, first);
  return answer;
}

void note_caveats(Call& call, Key assembly, const std::vector<BillLine>& lines) {
  std::vector<Key> incomplete = incomplete_assemblies(call.db());
  std::erase_if(incomplete, [&](Key part) {
    return part != assembly && std::ranges::count(lines, part, &BillLine::part) == 0;
  });
  note_incomplete(call, incomplete);
  note_skipped(call, assembly);
}

}  // namespace stepstore
