#include "query/sql/fields.hpp"

#include <algorithm>
#include <array>

#include "query/sql/calculator.hpp"
#include "query/syntax/guesses.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/db/tables.hpp"

namespace stepstore {
namespace {

[[noreturn]] void fail_no_step(const Kind& kind, const syntax::Word& word) {
  if (kind.attribute(word.text) != nullptr) {
    throw Error(ErrorCode::name,
                fmt::format("{} is an attribute of {}, so no path leads through it", word.text, kind.plural),
                "to see it, write select " + word.text, word.span);
  }
  std::vector<std::string> known;
  known.reserve(kind.steps.size());
  for (const Step& step : kind.steps) known.emplace_back(step.name);
  throw Error(ErrorCode::name, fmt::format("{} have no step {}", kind.plural, quote(word.text)),
              suggest(word.text, known), word.span);
}

// For a word that is no field, but that users take for one.
std::string better_words(Context& context, const Kind& kind, const std::string& word) {
  if (const std::size_t sign = word.find_first_of("-/"); sign != std::string::npos) {
    const std::string left = word.substr(0, sign);
    if (left == "now" || left == "today" || parse_number(left) || context.attribute(kind, left) != nullptr)
      return fmt::format("to calculate, write {} between spaces", word[sign]);
  }
  if (kind.name == "deadline" && word.find("due") != std::string::npos)
    return R"(write date for when it falls due, or status = "overdue")";
  if (word == "total" && kind.step("unit") != nullptr)
    return "write unit.total(hours) for the unit's life at the question's time; removals and jobs have "
           "total(hours), at their own instant";
  const Attribute* used = kind.attribute("used");
  if (used == nullptr || std::ranges::count(context.db().texts(used->arguments), word) == 0)
    return syntax::guess_at_word(word);
  return fmt::format("for how far that meter ran, write used({})", quote_name(word));
}

[[noreturn]] void fail_no_field(Context& context, const Kind& kind, const syntax::Word& word) {
  std::vector<std::string> known;
  known.reserve(kind.attributes.size() + kind.steps.size());
  for (const Attribute& attribute : kind.attributes) known.emplace_back(attribute.name);
  for (const Attribute& property : context.properties(kind)) known.emplace_back(property.name);
  for (const Step& step : kind.steps) known.emplace_back(step.name);
  const std::string hint = better_words(context, kind, word.text);
  throw Error(ErrorCode::name, fmt::format("{} have no attribute or step {}", kind.plural, quote(word.text)),
              hint.empty() ? suggest(word.text, known) : hint, word.span);
}

std::string known_argument(Context& context, const Attribute& attribute, const syntax::Literal& argument) {
  const std::string wanted = fold(context.text(argument));
  std::vector<std::string> known = context.db().texts(attribute.arguments);
  for (const std::string& spelling : {wanted, replace_all(wanted, "_", " ")}) {
    if (std::ranges::count(known, spelling) > 0) return spelling;
  }
  for (std::string& name : known) name = replace_all(name, " ", "_");
  throw Error(ErrorCode::name, fmt::format("{} has never been recorded", quote(wanted)),
              suggest(wanted, known), argument.span);
}

const Step& find_step(const Kind& kind, const syntax::Move& move) {
  const Step* step = kind.step(move.word.text);
  if (step == nullptr) fail_no_step(kind, move.word);
  if (move.repeated && (step->target != kind.name || step->route.has_loop())) {
    fail_at(move.word.span, ErrorCode::invalid, "{} does not lead from {} to {}, so it cannot be repeated",
            step->name, kind.plural, kind.plural);
  }
  return *step;
}

Route route_of(const Step& step, const syntax::Move& move) {
  return move.repeated ? one_or_more(step.route) : step.route;
}

void narrow(Context& context, Things& things, const syntax::Move& move) {
  if (move.condition) things.selection.where(Calculator(context, things).condition(*move.condition));
}

}  // namespace

void take_step(Context& context, Things& things, const syntax::Move& move) {
  const Step& step = find_step(*things.kind, move);
  things.kind = &context.kind(step.target);
  things.selection.drop("distance");
  things.selection.follow(route_of(step, move));
  things.selection.while_alive(*things.kind);
  narrow(context, things, move);
}

FieldSql::FieldSql(Context& context, Things& owner, syntax::Field field)
    : context_(context),
      owner_(owner),
      field_(std::move(field)),
      scope_(field_.time ? context.scope(*field_.time) : owner.selection.scope()),
      holder_(owner.kind) {
  for (const syntax::Move& move : field_.moves) resolve(move);
  if (attribute_ == nullptr) attribute_ = holder_->attribute(holder_->label);
  if (attribute_->count == Count::many) count_ = Count::many;
  const Route last = last_leg();
  functional_ = to_holder_.functional() && last.functional();
  // Joined once, the owner's row serves all its fields.
  if ((to_holder_.legs.empty() ? last : to_holder_).legs.front().hop.table == owner_.kind->table)
    owner_.selection.row(owner_.kind->table);

  const bool has_argument = field_.moves.back().argument.has_value();
  if (attribute_->arguments.empty() == has_argument) {
    fail_at(field_.span, ErrorCode::invalid, "{} takes {}", attribute_->name,
            has_argument ? "no argument" : fmt::format("an argument, as in {}(hours)", attribute_->name));
  }
}

void FieldSql::resolve(const syntax::Move& move) {
  const bool last = &move == &field_.moves.back();
  plain_ = plain_ && !move.condition && !field_.time;
  attribute_ = last ? context_.attribute(*holder_, move.word.text) : nullptr;
  if (attribute_ != nullptr) {
    if (move.repeated)
      fail_at(move.word.span, ErrorCode::invalid, "{} is an attribute, so it cannot be repeated",
              move.word.text);
    return;
  }
  if (last && holder_->step(move.word.text) == nullptr) fail_no_field(context_, *holder_, move.word);
  const Step& step = find_step(*holder_, move);
  if (move.argument) fail_at(move.argument->span, ErrorCode::invalid, "{} takes no argument", step.name);
  if (step.count == Count::many || move.repeated) count_ = Count::many;
  to_holder_ = std::move(to_holder_) / route_of(step, move);
  holder_ = &context_.kind(step.target);
  plain_ = plain_ && holder_->start.empty() && holder_->at.empty();
  reaches_history_ = reaches_history_ || (!holder_->start.empty() && !field_.time);
  ++steps_;
}

bool FieldSql::reaches_occupants() const {
  return count_ == Count::many && !field_.time &&
         std::ranges::any_of(to_holder_.legs, [](const Leg& leg) { return !leg.hop.start.empty(); });
}

bool FieldSql::may_be_several() const {
  return !functional_ && (count_ == Count::many || !scope_.instant || !last_leg().functional());
}

Route FieldSql::last_leg() const {
  return attribute_->via.legs.empty() ? Route(Hop{holder_->table, "key", "key"}) : attribute_->via;
}

sql::Expr FieldSql::evaluate(sql::Alias row) {
  SqlStatement& statement = owner_.selection.statement();
  const auto uses = [&](std::string_view mark) {
    return attribute_->sql.find(mark) != std::string_view::npos;
  };
  const std::array<std::pair<std::string_view, Millis>, 4> instants{{{"{start}", scope_.period.start},
                                                                     {"{end}", scope_.period.end},
                                                                     {"{since}", scope_.counted.start},
                                                                     {"{until}", scope_.counted.end}}};
  sql::Marks marks;
  for (const auto& [mark, instant] : instants) {
    const bool open = instant == kDawn || instant == kForever;
    if (uses(mark)) marks.emplace_back(mark, statement.bind(instant, open ? InputNumber() : scope_.input));
  }
  statement.counts_time = statement.counts_time || !marks.empty();
  if (const auto& argument = field_.moves.back().argument) {
    const std::string meter = known_argument(context_, *attribute_, *argument);
    marks.emplace_back("{argument}", statement.bind(meter));
  }
  if (uses("{distance}")) {
    marks.emplace_back("{distance}", owner_.selection.carried("distance"));
    if (steps_ > 0 || marks.back().second.empty()) {
      fail_at(field_.span, ErrorCode::invalid,
              "only what is found by a phrase such as within 50 km of has a distance");
    }
  }
  const sql::Expr value = sql::snippet(attribute_->sql, row, {}, std::move(marks));
  return formula_ ? formula_(value) : value;
}

sql::Expr FieldSql::subquery(const Projection& project, bool aggregates) {
  sql::Definitions definitions;
  Things inner{owner_.kind, owner_.selection.nested(definitions)};
  inner.selection.change_scope(scope_);
  for (const syntax::Move& move : std::span(field_.moves).first(steps_)) take_step(context_, inner, move);
  if (!is_thing()) narrow(context_, inner, field_.moves.back());
  if (!functional_) inner.selection.finish();
  const sql::Expr thing = inner.selection.key();
  inner.selection.follow(last_leg());
  const sql::Expr value = evaluate(inner.selection.last_row());
  sql::Expr column = project(inner.selection, thing, value);
  if (!aggregates && inner.selection.trivial()) return column;
  return sql::subquery(inner.selection.query({std::move(column)}));
}

sql::Expr FieldSql::value() {
  const auto gathered = [&](Selection&, const sql::Expr& thing, const sql::Expr& value) {
    return functional_ ? value : sql::call("gather", {by_thing() ? thing : value, value});
  };
  return subquery(gathered, !functional_);
}

// Empty unless the field is the id of another row than the thing's own, and a whole table is being read.
sql::Expr FieldSql::id_from_memory() {
  if (!joinable() || formula_ || attribute_->sql != "$.id" || !owner_.selection.scans_table()) return {};
  Route way = to_holder_ / last_leg();
  const Hop last = way.legs.back().hop;
  way.legs.pop_back();
  if (way.legs.empty() || way.legs.back().hop.to == "key" || !last.where.empty() || !last.lookup.empty() ||
      !last.start.empty() || std::ranges::count(Tables::names(), last.table) == 0)
    return {};
  const auto row = owner_.selection.look_along(way, owner_.kind->where);
  if (!row) return {};
  return sql::call(
      "id_in", {owner_.selection.statement().bind(last.table), sql::Column{*row, way.legs.back().hop.to}});
}

sql::Expr FieldSql::joined_value() {
  if (sql::Expr id = id_from_memory(); !id.empty()) return id;
  const auto row =
      joinable() ? owner_.selection.look_along(to_holder_ / last_leg(), owner_.kind->where) : std::nullopt;
  if (!row) return value();
  // Of a row of nulls, only a plain column is sure to be null.
  if (attribute_->sql.find_first_of(" (") == std::string_view::npos && !formula_) return evaluate(*row);
  return sql::call("iif", {sql::postfix(sql::Column{*row, "key"}, "IS NULL"), sql::kNull, evaluate(*row)});
}

sql::Expr FieldSql::holders() {
  if (joinable() && to_holder_.legs.empty()) return owner_.selection.key();
  if (const auto row =
          joinable() ? owner_.selection.look_along(to_holder_, owner_.kind->where) : std::nullopt)
    return sql::Column{*row, to_holder_.legs.back().hop.to};
  return subquery(
      [&](Selection&, const sql::Expr& thing, const sql::Expr&) {
        return functional_ ? thing : sql::call("gather", {thing, thing});
      },
      !functional_);
}

sql::Expr FieldSql::any(const Formula& test) {
  if (functional_) return test(value());
  const auto passing = [&](Selection& rows, const sql::Expr&, const sql::Expr& value) {
    rows.where(test(value));
    return sql::kOne;
  };
  return sql::prefix("EXISTS", subquery(passing, true));
}

sql::Expr FieldSql::over_values(std::string_view function) {
  const auto aggregate = [&](Selection&, const sql::Expr& thing, const sql::Expr& value) {
    return sql::call(function, {function == "count" && by_thing() ? thing : value});
  };
  return subquery(aggregate, true);
}

FieldSql::Grouping FieldSql::spread() {
  if (functional_) {
    const sql::Expr own = value();
    return {by_thing() ? holders() : own, own};
  }
  const auto pairs = [&](Selection& rows, const sql::Expr& thing, const sql::Expr& value) {
    rows.where(sql::postfix(value, "IS NOT NULL"));
    const sql::Expr pair = sql::call("json_array", {by_thing() ? thing : sql::kNull, value});
    return sql::call("json_group_array", {sql::prefix("DISTINCT", pair)});
  };
  const sql::Column pair{owner_.selection.left_join(sql::call("json_each", {subquery(pairs, true)})),
                         "value"};
  return {pair, sql::binary(pair, "->>", sql::kOne)};
}

}  // namespace stepstore
