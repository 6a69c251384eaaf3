#include "query/sql/fields.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

[[noreturn]] void fail_unknown(const Kind& kind, const syntax::Word& word, bool attributes_too) {
  if (!attributes_too && kind.attribute(word.text) != nullptr) {
    throw Error(ErrorCode::name,
                fmt::format("{} is an attribute of {}, so no path leads through it", word.text, kind.plural),
                "to see it, write select " + word.text, word.span);
  }
  std::vector<std::string> known;
  for (const Attribute& attribute : kind.attributes) {
    if (attributes_too) known.emplace_back(attribute.name);
  }
  for (const Step& step : kind.steps) known.emplace_back(step.name);
  throw Error(ErrorCode::name,
              fmt::format("{} have no {} {}", kind.plural, attributes_too ? "attribute or step" : "step",
                          quote(word.text)),
              suggest(word.text, known), word.span);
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

}  // namespace

const Step& find_step(const Kind& kind, const syntax::Move& move) {
  const Step* step = kind.step(move.word.text);
  if (step == nullptr) fail_unknown(kind, move.word, false);
  if (move.repeated && (step->target != kind.name || step->route.has_loop())) {
    fail_at(move.word.span, ErrorCode::invalid, "{} does not lead from {} to {}, so it cannot be repeated",
            step->name, kind.plural, kind.plural);
  }
  return *step;
}

Route route_of(const Step& step, const syntax::Move& move) {
  return move.repeated ? one_or_more(step.route) : step.route;
}

void take_step(Context& context, Things& things, const syntax::Move& move) {
  const Step& step = find_step(*things.kind, move);
  things.kind = &context.kind(step.target);
  things.selection.drop("distance");
  things.selection.follow(route_of(step, move));
  things.selection.while_alive(*things.kind);
}

FieldSql::FieldSql(Context& context, Things& owner, const syntax::Field& field)
    : context_(context), owner_(owner), field_(field), last_kind_(owner.kind), title_(title_of(field)) {
  for (const syntax::Move& move : field.moves) {
    const bool last = &move == &field.moves.back();
    attribute_ = last ? context.attribute(*last_kind_, move.word.text) : nullptr;
    if (attribute_ != nullptr) {
      if (move.repeated)
        fail_at(move.word.span, ErrorCode::invalid, "{} is an attribute, so it cannot be repeated",
                move.word.text);
      break;
    }
    if (last && last_kind_->step(move.word.text) == nullptr) fail_unknown(*last_kind_, move.word, true);
    const Step& step = find_step(*last_kind_, move);
    if (move.argument) fail_at(move.argument->span, ErrorCode::invalid, "{} takes no argument", step.name);
    if (step.count == Count::many || move.repeated) count_ = Count::many;
    route_ = std::move(route_) / route_of(step, move);
    last_kind_ = &context.kind(step.target);
    timeless_ = timeless_ && last_kind_->start.empty();
    ++steps_;
  }
  if (attribute_ == nullptr) attribute_ = last_kind_->attribute(last_kind_->label);
  if (attribute_->count == Count::many) count_ = Count::many;
  route_ = std::move(route_) / last_leg();
  functional_ = route_.functional();
  // Joined once, the owner's row serves all its fields.
  if (route_.legs.front().hop.table == owner_.kind->table) owner_.selection.row(owner_.kind->table);

  const syntax::Move& last = field.moves.back();
  if (attribute_->arguments.empty() == last.argument.has_value()) {
    fail_at(field.span, ErrorCode::invalid, "{} takes {}", attribute_->name,
            last.argument ? "no argument" : fmt::format("an argument, as in {}(hours)", attribute_->name));
  }
}

Route FieldSql::last_leg() const {
  return attribute_->via.legs.empty() ? Route(Hop{last_kind_->table, "key", "key"}) : attribute_->via;
}

std::string FieldSql::evaluate(const std::string& row) {
  std::string sql = substitute(attribute_->sql, row);
  if (sql.find('{') == std::string::npos) return sql;

  const Scope& scope = owner_.selection.scope();
  const std::array<std::pair<std::string_view, Millis>, 4> instants{{{"{start}", scope.period.start},
                                                                     {"{end}", scope.period.end},
                                                                     {"{since}", scope.counted.start},
                                                                     {"{until}", scope.counted.end}}};
  for (const auto& [mark, instant] : instants) {
    if (sql.find(mark) != std::string::npos)
      sql = replace_all(sql, mark, owner_.selection.statement().bind(instant));
  }
  if (const auto& argument = field_.moves.back().argument) {
    sql = replace_all(sql, "{argument}",
                      owner_.selection.statement().bind(known_argument(context_, *attribute_, *argument)));
  }
  if (sql.find("{distance}") != std::string::npos) {
    sql = steps_ == 0 ? owner_.selection.carried("distance") : "";
    if (sql.empty())
      fail_at(field_.span, ErrorCode::invalid,
              "only what is found by a phrase such as within 50 km of has a distance");
  }
  return sql;
}

std::string FieldSql::subquery(
    const std::function<std::string(Selection&, const std::string&, const std::string&)>& select) {
  Definitions definitions;
  Things inner{owner_.kind, owner_.selection.nested(definitions)};
  for (const syntax::Move& move : std::span(field_.moves).first(steps_)) take_step(context_, inner, move);
  if (!functional_) inner.selection.finish();
  const std::string thing = inner.selection.key();
  inner.selection.follow(last_leg());
  const std::string value = evaluate(inner.selection.last_row());
  const std::string sql = select(inner.selection, thing, value);
  return '(' + with(definitions, sql) + ')';
}

std::string FieldSql::joined_value() {
  const Text row =
      functional_ && timeless_ ? owner_.selection.look_along(route_, owner_.kind->where) : std::nullopt;
  // Of a row of nulls, only a plain column is sure to be null.
  const bool plain = attribute_->sql.find_first_of(" (") == std::string_view::npos;
  if (!row) return value();
  return plain ? evaluate(*row) : fmt::format("iif({}.key IS NULL, NULL, {})", *row, evaluate(*row));
}

std::string FieldSql::value() {
  const bool is_thing = steps_ == field_.moves.size();
  return subquery([&](Selection& rows, const std::string& thing, const std::string& value) {
    if (functional_) return rows.trivial() ? value : rows.select(value);
    return rows.select(fmt::format("gather({}, {})", is_thing ? thing : value, value));
  });
}

std::string FieldSql::any(const std::function<std::string(const std::string&)>& test) {
  if (functional_) return test(value());
  return "EXISTS " + subquery([&](Selection& rows, const std::string&, const std::string& value) {
           rows.where(test(value));
           return rows.select("1");
         });
}

std::string FieldSql::aggregate(std::string_view function) {
  if (functional_) return fmt::format("{}({})", function, value());
  if (function == "avg") return fmt::format("1.0 * {} / {}", aggregate("sum"), aggregate("count"));
  const std::string each = subquery([&](Selection& rows, const std::string&, const std::string& value) {
    return rows.select(fmt::format("{}({})", function, value));
  });
  return function == "count" ? fmt::format("coalesce(sum({}), 0)", each)
                             : fmt::format("{}({})", function, each);
}

FieldSql::Grouping FieldSql::spread() {
  const bool is_thing = steps_ == field_.moves.size();
  if (functional_) {
    if (!is_thing) return {value(), value()};
    return {subquery([](Selection& rows, const std::string& thing, const std::string&) {
              return rows.select(thing);
            }),
            value()};
  }
  const std::string pairs =
      subquery([&](Selection& rows, const std::string& thing, const std::string& value) {
        rows.where(value + " IS NOT NULL");
        return rows.select(
            fmt::format("json_group_array(DISTINCT json_array({}, {}))", is_thing ? thing : "0", value));
      });
  const std::string pair = owner_.selection.join(fmt::format("json_each({})", pairs), "LEFT JOIN");
  return {pair + ".value", pair + ".value ->> 1"};
}

syntax::Field field_named(std::string_view dotted) {
  syntax::Field field;
  for (const std::string_view word : split(dotted, '.')) field.moves.push_back({{std::string(word), {}}});
  return field;
}

std::string title_of(const syntax::Field& field) {
  std::vector<std::string> words;
  words.reserve(field.moves.size());
  for (const syntax::Move& move : field.moves) {
    words.push_back(move.word.text + (move.repeated ? "+" : "") +
                    (move.argument ? '(' + fold(move.argument->text) + ')' : ""));
  }
  return join(words, ".");
}

}  // namespace stepstore
