#include "query/sql/presentation.hpp"

#include <algorithm>

#include "query/sql/notices.hpp"
#include "query/syntax/formula.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using ExpressionForm = syntax::Expression::Form;

bool aggregates(const syntax::Column& column) { return has_aggregate(column.expression); }

// The field within `expression` that is a quantity of usages, if there is one.
const syntax::Field* quantity_in(Context& context, Things& things, const syntax::Expression& expression) {
  if (expression.form == ExpressionForm::field && expression.field.moves.back().word.text == "quantity" &&
      FieldSql(context, things, expression.field).holder().name == "usage")
    return &expression.field;
  for (const syntax::Expression& operand : expression.operands) {
    if (const syntax::Field* found = quantity_in(context, things, operand)) return found;
  }
  return nullptr;
}

// `groups` are the keys that the question groups by.
void note_mixed_units(Context& context, Things things, const syntax::Question& question,
                      const syntax::Expression& sum, const sql::Exprs& groups) {
  const syntax::Field* quantity = quantity_in(context, things, sum);
  if (quantity == nullptr) return;
  syntax::Field unit = *quantity;
  unit.moves.back().word.text = "quantity_unit";
  FieldSql units(context, things, unit);
  units.calculate([](const sql::Expr& name) { return sql::call("quote", {name}); });
  const auto extreme = [&](std::string_view function) {
    return sql::call(function, {units.functional() ? units.value() : units.over_values(function)});
  };
  const sql::Expr differ = sql::binary(extreme("min"), "!=", extreme("max"));
  sql::Select mixed = things.selection.query({sql::call("count", {sql::kOne})});
  for (const sql::Expr& key : groups) mixed.group_by.push_back(key);
  mixed.having = differ;
  if (!probe(context, things.selection.statement(), mixed)) return;
  std::string remedy = "ask for the usages, and group them by quantity_unit";
  if (unit.moves.size() == 1 && !question.select.empty()) {
    std::size_t begin = question.select.front().expression.span.begin;
    const std::string_view before = context.source({0, begin});
    begin -= before.size() - (before.find_last_not_of("( ") + 1);
    remedy = "write: " + context.reworded({begin, begin}, " quantity_unit,");
  }
  context.report(fmt::format("{} adds up quantities of different units; to keep them apart, {}",
                             formula_of(sum), remedy));
}

}  // namespace

Presentation::Presentation(Context& context, Things& things, const syntax::Question& question)
    : context_(context), things_(things), question_(question), columns_(chosen_columns()) {
  formulas_.reserve(columns_.size());
  for (const syntax::Column& column : columns_) formulas_.push_back(formula_of(column.expression));
  grouped_ = !question.group_by.empty() || std::ranges::any_of(columns_, aggregates) ||
             (question.having && has_aggregate(*question.having));
  for (const syntax::Column& column : question.group_by) group_by(with_titles(column.expression));
  for (const syntax::Column& column : columns_) add_column(column);
  if (question.having) add_having(*question.having);
  for (const syntax::Column& column : question.order_by) {
    const sql::Expr key = order_key(with_titles(column.expression));
    order_.push_back(column.descending ? sql::postfix(key, "DESC") : key);
  }
  settle_order();
  note_miscounts();
}

sql::Select Presentation::select() const {
  sql::Select select = things_.selection.query(selected_);
  for (const Group& group : groups_) select.group_by.push_back(group.sql.key);
  select.having = having_;
  select.order_by = order_;
  return select;
}

std::vector<syntax::Column> Presentation::chosen_columns() const {
  const bool counting = question_.mode.text == "count";
  if (counting && !question_.select.empty()) {
    throw Error(ErrorCode::invalid, "count takes no select",
                "leave count out and select count(), or use group by",
                question_.select.front().expression.span);
  }
  if (!question_.select.empty()) return question_.select;
  std::vector<syntax::Column> columns = question_.group_by;
  if (counting || !columns.empty()) {
    columns.push_back({{.form = ExpressionForm::aggregate, .word = "count"}, "count"});
    return columns;
  }
  if (question_.having)
    throw Error(ErrorCode::syntax, "having follows select or group by", "write where",
                question_.having->span);
  for (const std::string_view name : things_.kind->columns) columns.push_back({syntax::field_named(name)});
  if (!things_.selection.carried("distance").empty()) columns.push_back({syntax::field_named("distance")});
  return columns;
}

syntax::Expression Presentation::with_titles(Expression expression) const {
  if (expression.form == ExpressionForm::field || expression.form == ExpressionForm::aggregate) {
    const auto titled = std::ranges::find(columns_, formula_of(expression),
                                          [](const syntax::Column& c) { return fold(c.title); });
    return titled == columns_.end() ? expression : titled->expression;
  }
  for (Expression& operand : expression.operands) operand = with_titles(std::move(operand));
  return expression;
}

Calculated Presentation::group_by(const Expression& expression) {
  if (has_aggregate(expression))
    fail_at(expression.span, ErrorCode::invalid, "rows cannot be grouped by {}", formula_of(expression));
  const auto [entry, is_new] = group_numbers_.try_emplace(formula_of(expression), groups_.size());
  if (is_new) groups_.push_back({expression, Calculator(context_, things_).group(expression)});
  return groups_[entry->second].sql.value;
}

Calculator Presentation::over_groups(std::string_view use) {
  const auto given = [this, use](const Expression& part) -> std::optional<Calculated> {
    if (part.form == ExpressionForm::aggregate) {
      if (part.word == "sum") sums_.push_back(part);
      return Calculator(context_, things_).over_rows(part);
    }
    if (group_numbers_.contains(formula_of(part))) return group_by(part);
    if (part.form != ExpressionForm::field) return std::nullopt;
    if (use.empty()) return group_by(part);
    Calculator(context_, things_).column(part, false);  // an unknown word is the better complaint
    fail_at(part.span, ErrorCode::invalid, "to {} {}, select it or group by it", use, formula_of(part));
  };
  return {context_, things_, given};
}

void Presentation::add_column(const syntax::Column& column) {
  const Expression& expression = column.expression;
  const std::string& title = column.title.empty() ? formulas_[output_.size()] : column.title;
  if (std::ranges::count(output_, title, &Column::name) > 0) {
    throw Error(ErrorCode::invalid, fmt::format("two columns are called {}", quote(title)),
                "title one with as", expression.span);
  }
  // Under a limit, SQLite runs a subquery only for the rows that are still in the race, but a join for all.
  const Calculated value = aggregates(column) ? over_groups().column(expression, false)
                           : grouped_         ? group_by(expression)
                                      : Calculator(context_, things_).column(expression, !question_.limit);
  output_.push_back({title, value.type, std::string(value.unit)});
  lists_.push_back(value.list);
  selected_.push_back(sort_key(value.sql));
}

// Where there are no groups, each row is one.
void Presentation::add_having(const Expression& condition) {
  if (grouped_) {
    having_ = over_groups("test").condition(with_titles(condition));
  } else {
    things_.selection.where(Calculator(context_, things_).condition(with_titles(condition)));
  }
}

sql::Expr Presentation::order_key(const Expression& expression) {
  const auto same = std::ranges::find(formulas_, formula_of(expression));
  if (same != formulas_.end()) return static_cast<std::int64_t>(same - formulas_.begin() + 1);
  if (expression.form == ExpressionForm::literal) {
    throw Error(ErrorCode::invalid, "every row has this same value",
                "order by a field, or by a column's title without quotes", expression.span);
  }
  if (grouped_) return over_groups("order by").column(expression, false).sql;
  if (has_aggregate(expression))
    fail_at(expression.span, ErrorCode::invalid, "to order by {}, select it or group by it",
            formula_of(expression));
  return sort_key(Calculator(context_, things_).column(expression, true).sql);
}

// To be sorted by a plain column, SQLite may read a whole table through any index that has that column, even
// one in another order. That visits the table's pages at random, and takes three times as long.
sql::Expr Presentation::sort_key(const sql::Expr& value) const {
  const bool misleads = !grouped_ && things_.selection.scans_table() && !things_.kind->order.empty();
  return misleads ? sql::unindexed(value) : value;
}

// Leaves no tie to chance, so that every copy of a store lists an answer alike.
void Presentation::settle_order() {
  for (const Group& group : groups_) order_.push_back(group.sql.value.sql);
  for (const Group& group : groups_) order_.push_back(group.sql.key);
  if (grouped_) return;
  for (const std::string_view name : things_.kind->order)
    order_.push_back(order_key(syntax::field_named(name)));
  order_.push_back(sort_key(sql::Column{things_.selection.row(things_.kind->table), "key"}));
}

void Presentation::note_miscounts() {
  if (context_.is_aside() || sums_.empty()) return;
  for (const Group& group : groups_) {
    if (group.expression.form == ExpressionForm::field) note_miscount(group.expression, sums_.front());
  }
  sql::Exprs keys;
  keys.reserve(groups_.size());
  for (const Group& group : groups_) keys.push_back(group.sql.key);
  for (const Expression& sum : sums_) note_mixed_units(context_, things_, question_, sum, keys);
}

void Presentation::note_miscount(const Expression& grouped, const Expression& sum) {
  Things probed = things_;
  FieldSql field(context_, probed, grouped.field);
  const SqlStatement& statement = probed.selection.statement();
  const std::string title = formula_of(grouped);
  if (field.may_be_several()) {
    const sql::Expr values = field.value();
    probed.selection.where(sql::binary(sql::call("count_items", {values}), ">", sql::kOne));
    if (!probe(context_, statement, probed.selection.query({sql::kOne}))) return;
    const bool by_stay = things_.kind->name == "unit" && (title == "host" || title == "slot");
    const std::string better =
        by_stay
            ? fmt::format("for what belongs to each {0}, write: installations of ({1}){2} select {0}, {3}",
                          title, untimed_source(context_, question_.set), time_words(context_, question_.set),
                          formula_of(sum))
            : "the groups add up to more than the whole";
    context_.report(fmt::format("{} counts a {} in full under each {} that it has; {}", formula_of(sum),
                                things_.kind->name, title, better));
  } else if (field.functional() && !field.is_thing() && field.attribute().name == "id" &&
             !field.holder().shares_ids && field.holder().naming != nullptr) {
    const sql::Expr thing = field.holders();
    sql::Select merged = probed.selection.query({sql::kOne});
    for (const Group& group : groups_) merged.group_by.push_back(group.sql.key);
    merged.having = sql::binary(sql::call("min", {thing}), "!=", sql::call("max", {thing}));
    if (!probe(context_, statement, merged)) return;
    const std::string owner =
        title.substr(0, title.size() - 2) + (field.holder().name == "unit" ? "part" : "name");
    context_.report(fmt::format("{} merges {} that have the same id; to keep them apart, write: {}",
                                formula_of(sum), field.holder().plural,
                                context_.reworded(grouped.span, fmt::format("{}, {}", title, owner))));
  }
}

}  // namespace stepstore
