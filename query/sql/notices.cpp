#include "query/sql/notices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "query/sql/sets.hpp"
#include "query/syntax/formula.hpp"
#include "query/syntax/script.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::int64_t kMaxValuesCompared = 200'000;
constexpr std::size_t kMaxInequalitiesChecked = 4;

syntax::Filtered bracketed(syntax::Set set, std::string joined_by = {}) {
  syntax::Start start{.form = syntax::Start::Form::set, .set = std::make_shared<syntax::Set>(std::move(set))};
  return {{std::move(joined_by), {}}, {std::move(start), {}, {}}, {}, {}, {}};
}

bool has_more_than(Context& context, const syntax::Set& larger, const syntax::Set& smaller) {
  return has_things(context, {{bracketed(larger), bracketed(smaller, "except")}, {}, {}});
}

std::string with_ever(const Context& context, const syntax::Set& set) {
  return context.reworded({set.span.end, set.span.end}, " ever");
}

// As `unit E1.location`, which plainly asks about now, and for which nothing is a plain answer.
bool asks_where_one_is(const syntax::Set& set) {
  const syntax::Filtered& first = set.operands.front();
  const auto is_place = [](const syntax::Move& move) {
    return move.word.text == "location" || move.word.text == "host" || move.word.text == "slot";
  };
  return set.operands.size() == 1 && first.path.start.name && first.relations.empty() && !first.condition &&
         std::ranges::all_of(first.path.steps, is_place);
}

// The values that the attribute has, for any thing at any time.
std::vector<std::string> values_of(Context& context, const Clues::Sought& sought) {
  SqlStatement statement;
  sql::Definitions definitions;
  Things things{sought.kind, Selection(statement, definitions, context.ever())};
  select_origin({sought.kind}, things.selection);
  const sql::Expr value =
      FieldSql(context, things, syntax::field_named(sought.attribute).field).spread().value;
  sql::Select select = things.selection.query({sql::prefix("DISTINCT", value)});
  select.limit = kMaxValuesCompared;
  std::vector<std::string> values;
  for (Rows rows = statement.run(context.db(), select); rows.next();) {
    if (!rows.is_null(0)) values.push_back(rows.text(0));
  }
  return values;
}

bool is_found(Context& context, const Clues::Sought& sought) {
  const syntax::Expression equals{
      syntax::Expression::Form::among, "", {syntax::field_named(sought.attribute)}, {sought.literal}};
  SetCompiler compiler(context);
  const Things things = compiler.compile_where(*sought.kind, equals, context.ever());
  return probe(context, compiler.statement(), things.selection.query({sql::kOne}));
}

void note_near_miss(Context& context, const Clues::Sought& sought) {
  Context aside = context.aside();
  const Attribute* attribute = sought.kind->attribute(sought.attribute);
  const bool is_listed = attribute != nullptr && !attribute->values.empty();
  if (!is_listed && is_found(aside, sought)) return;
  Suggestions nearest(sought.literal.text);
  for (const std::string& value :
       is_listed ? context.db().texts(attribute->values) : values_of(aside, sought)) {
    if (is_listed && fold(value) == fold(sought.literal.text)) return;
    nearest.consider(value);
  }
  const Text best = nearest.best();
  if (!best) return;
  context.report(fmt::format("no {} has the {} {}, but one has {}; for that, write: {}", sought.kind->name,
                             sought.attribute, quote(sought.literal.text), quote(*best),
                             context.reworded(sought.literal.span, quote(*best))));
}

using syntax::Expression;

// A comparison by != of a field with a value or another field.
struct Inequality {
  Span span;
  Span left;
  Span right;
  Expression field;
};

// Turns each `A != B` that the condition rests on into `not A = B`, and lists them as they were written.
void keep_valueless(Context& context, Expression& condition, std::vector<Inequality>& found) {
  if (condition.form == Expression::Form::all || condition.form == Expression::Form::any) {
    for (Expression& operand : condition.operands) keep_valueless(context, operand, found);
  }
  if (condition.form != Expression::Form::comparison || condition.word != "!=") return;
  const Expression& left = condition.operands[0];
  const Expression& right = condition.operands[1];
  const bool turned = left.form != Expression::Form::field;
  const Expression& field = turned ? right : left;
  const Expression& other = turned ? left : right;
  const bool is_value = other.form == Expression::Form::literal && !context.is_null(other.literals.front());
  if (field.form != Expression::Form::field || (!is_value && other.form != Expression::Form::field)) return;
  found.push_back({{left.span.begin, right.span.end}, left.span, right.span, field});
  Expression equal = condition;
  equal.word = "=";
  condition = {Expression::Form::negation, "", {std::move(equal)}};
}

std::string with_negations(const Context& context, const std::vector<Inequality>& found) {
  std::string words;
  std::size_t done = found.front().span.begin;
  for (const Inequality& each : found) {
    words += fmt::format("{}not {} = {}", context.source({done, each.span.begin}), context.source(each.left),
                         context.source(each.right));
    done = each.span.end;
  }
  return context.reworded({found.front().span.begin, done}, words);
}

void note_valueless(Context& context, const syntax::Filtered& filtered,
                    const std::optional<syntax::Time>& time) {
  if (!filtered.condition) return;
  const Expression& written = *filtered.condition;
  Expression meant = written;
  std::vector<Inequality> found;
  keep_valueless(context, meant, found);
  if (found.empty()) return;
  const std::string advice = with_negations(context, found);
  if (std::ranges::any_of(context.reports(), [&](const std::string& told) { return told.ends_with(advice); }))
    return;
  const auto negated = [](const Expression& part) {
    return Expression{Expression::Form::negation, "", {part}};
  };
  for (const Inequality& each : std::span(found).first(std::min(found.size(), kMaxInequalitiesChecked))) {
    // A deadline always has a status, which is costly to work out again.
    const std::string_view word = syntax::lone_word(each.field);
    if (word == "status" && filtered.path.start.word.text == "deadlines" && filtered.path.steps.empty())
      continue;
    syntax::Filtered lost = filtered;
    lost.joined_by = {};
    lost.condition =
        Expression{Expression::Form::all,
                   "",
                   {negated({Expression::Form::exists, "", {each.field}}), meant, negated(written)}};
    if (!has_things(context, {{lost}, time, {}})) continue;
    context.report(fmt::format("some have no {}, and != leaves those out; to keep them, write: {}",
                               formula_of(each.field), advice));
    return;
  }
}

// `outer` is the time of the set that this one is a bracket of.
void note_valueless(Context& context, const syntax::Set& set, const std::optional<syntax::Time>& outer) {
  const std::optional<syntax::Time>& time = set.time ? set.time : outer;
  for (const syntax::Filtered& operand : set.operands) {
    note_valueless(context, operand, time);
    if (operand.path.start.set) note_valueless(context, *operand.path.start.set, time);
    for (const syntax::Relation& relation : operand.relations) {
      if (relation.path && relation.path->start.set) note_valueless(context, *relation.path->start.set, time);
    }
  }
}

void note_time_of_set(Context& context, const syntax::Set& set, bool empty) {
  if (empty) {
    if (asks_where_one_is(set) || !has_things(context, ever(set)) || has_things(context, set)) return;
    context.report("there are none now, but there are at other times; for those, write: " +
                   with_ever(context, set));
  } else if (context.clues().tests_history) {
    const syntax::Set now = at_time(set, {});
    if (!has_more_than(context, now, ever(set)) && !has_more_than(context, ever(set), now)) return;
    context.report("the condition sees only what holds now; for all of history, write: " +
                   with_ever(context, set));
  }
}

}  // namespace

bool probe(Context& context, const SqlStatement& statement, const sql::Select& select) {
  struct Hush {
    bool* flag;
    ~Hush() {
      if (flag != nullptr) *flag = false;
    }
  } const hush{context.hushed};
  if (hush.flag != nullptr) *hush.flag = true;
  context.depend_on_inputs();
  return statement.run(context.db(), select).next();
}

bool has_things(Context& context, const syntax::Set& set) {
  Context aside = context.aside();
  try {
    SetCompiler compiler(aside);
    const Things things = compiler.compile(set);
    return probe(aside, compiler.statement(), things.selection.query({sql::kOne}));
  } catch (const Error& error) {
    // A question that nobody asked must not fail the one that was, as by being too complex.
    if (error.code() != ErrorCode::limit && error.code() != ErrorCode::invalid &&
        error.code() != ErrorCode::name)
      throw;
    return false;
  }
}

syntax::Set at_time(syntax::Set set, syntax::Time time) {
  set.time = std::move(time);
  return set;
}

syntax::Set ever(syntax::Set set) { return at_time(std::move(set), {syntax::Time::Form::ever, {}, {}}); }

std::string untimed_source(const Context& context, const syntax::Set& set) {
  if (!set.time || set.time->span.begin >= set.span.end) return syntax::on_one_line(context.source(set.span));
  return syntax::on_one_line(concat({context.source({set.span.begin, set.time->span.begin}), " ",
                                     context.source({set.time->span.end, set.span.end})}));
}

std::string time_words(const Context& context, const syntax::Set& set) {
  return set.time ? ' ' + syntax::on_one_line(context.source(set.time->span)) : "";
}

void note_odd_date(Context& context, Millis instant, bool expected) {
  constexpr Millis kYear1900 = -2'208'988'800'000;
  // East of Greenwich it is tomorrow already.
  const bool ahead = !expected && instant > context.now() + kMillisPerDay;
  if (!ahead && instant >= kYear1900) return;
  context.report(fmt::format("{} is {}; if that is a slip, write: {}", describe(instant),
                             ahead ? "in the future" : "before 1900",
                             context.connection().in_group() ? "rollback" : "undo last"));
}

void note_about_set(Context& context, const syntax::Set& set, bool empty, bool timed) {
  if (context.is_aside()) return;
  for (const Clues::Sought& sought : context.clues().sought) {
    if (empty || !sought.required) note_near_miss(context, sought);
  }
  note_valueless(context, set, std::nullopt);
  if (timed && time_of(set) == nullptr) note_time_of_set(context, set, empty);
  context.clues() = {};
}

}  // namespace stepstore
