#include "query/sql/selection.hpp"

#include <algorithm>
#include <utility>

namespace stepstore {
namespace {

// SQLite joins at most 64 tables.
constexpr std::size_t kMaxLookups = 24;

sql::Expr extreme(std::string_view function, const sql::Exprs& bounds, Millis if_none) {
  if (bounds.empty()) return if_none;
  return bounds.size() == 1 ? bounds.front() : sql::call(function, bounds);
}
sql::Expr latest(const sql::Exprs& starts) { return extreme("max", starts, kDawn); }
sql::Expr earliest(const sql::Exprs& ends) { return extreme("min", ends, kForever); }

bool is_timed(const std::vector<Hop>& hops) {
  return std::ranges::any_of(hops, [](const Hop& hop) { return !hop.start.empty(); });
}

// Whether the hop goes through the thing's own row in its table.
bool is_by_key(const Hop& hop) { return hop.from == "key" && hop.lookup.empty(); }

// What the hop looks for in its column `from`.
sql::Expr sought(const Hop& hop, const sql::Expr& key) {
  return hop.lookup.empty() ? key : sql::snippet(hop.lookup, {}, key);
}

template <typename OwnRows>
std::optional<sql::Alias> row_at_hand(const OwnRows& rows, const Hop& hop) {
  for (const auto& [table, row] : rows) {
    if (table == hop.table && is_by_key(hop)) return row;
  }
  return std::nullopt;
}

// 1, 2 and so on, as GROUP BY names the first columns.
sql::Exprs first_columns(std::size_t count) {
  sql::Exprs positions;
  positions.reserve(count);
  for (std::size_t i = 1; i <= count; ++i) positions.emplace_back(static_cast<std::int64_t>(i));
  return positions;
}

}  // namespace

Selection::Selection(SqlStatement& statement, sql::Definitions& definitions, Scope scope)
    : statement_(&statement), definitions_(&definitions), scope_(scope) {}

// Starting

void Selection::start_at(Key thing, InputNumber input) { key_ = statement_->bind(thing, input); }

void Selection::scan(std::string_view table) {
  scan_query(sql::Word{table});
  own_rows_ = {{table, last_row_}};
  scans_table_ = true;
}

void Selection::scan_query(sql::Expr query) { key_ = sql::Column{join(std::move(query)), "key"}; }

Selection Selection::nested(sql::Definitions& definitions) const {
  Selection inner(*statement_, definitions, scope_);
  inner.nested_ = true;
  inner.key_ = key_;
  inner.own_rows_ = own_rows_;
  return inner;
}

// Walking

sql::Alias Selection::join(sql::Expr table) {
  last_row_ = statement_->new_row();
  from_.push_back({std::move(table), last_row_});
  return last_row_;
}

sql::Alias Selection::left_join(sql::Expr table) {
  join(std::move(table));
  from_.back().optional = true;
  return last_row_;
}

void Selection::where(sql::Expr condition) { where_.push_back(std::move(condition)); }

void Selection::where_first(sql::Expr condition) { where_.insert(where_.begin(), std::move(condition)); }

void Selection::set_key(sql::Expr key) {
  key_ = std::move(key);
  own_rows_.clear();
  distinct_ = false;
}

sql::Alias Selection::row(std::string_view table) {
  hop({table, "key", "key"});
  return last_row_;
}

void Selection::hop(const Hop& hop) {
  if (const auto known = row_at_hand(own_rows_, hop)) {
    last_row_ = *known;
  } else {
    join(sql::snippet(hop.table, {}, key_));
    if (!hop.from.empty()) where(sql::binary(sql::Column{last_row_, hop.from}, "=", sought(hop, key_)));
    if (is_by_key(hop)) own_rows_.emplace_back(hop.table, last_row_);
  }
  if (!hop.where.empty()) where(sql::snippet(hop.where, last_row_, key_));
  if (!hop.start.empty()) hold(sql::snippet(hop.start, last_row_), sql::snippet(hop.end, last_row_));
  const bool stays_put = is_by_key(hop) && hop.to == "key";
  if (stays_put) return;

  // A row has one value in `from`, so different keys lead to different rows.
  const bool still_distinct = distinct_ && hop.to == "key" && hop.reversible() && !hop.shares_rows;
  set_key(sql::Column{last_row_, hop.to});
  distinct_ = still_distinct;
  if (hop.to == "key") own_rows_.emplace_back(hop.table, last_row_);
}

// A recursive stage: the things so far, and then whatever each loop leads to from the stage's own rows. UNION
// drops what has been seen, which ends the recursion even where the data has a cycle.
void Selection::loop(const Leg& leg) {
  if (leg.at_least_once) {
    for (const Hop& first : leg.loops.front()) hop(first);
  }
  const bool with_period = has_period() || (!scope_.instant && std::ranges::any_of(leg.loops, is_timed));
  Stage seed = stage(with_period);
  sql::Select recursion = select(std::move(seed.values));
  const sql::Alias name = statement_->new_definition();
  go_on_from(name, with_period);
  recursion.unions.reserve(leg.loops.size());
  for (const std::vector<Hop>& hops : leg.loops) {
    Selection again = *this;
    for (const Hop& next : hops) again.hop(next);
    recursion.unions.push_back(again.select(again.stage(with_period).values));
  }
  definitions_->push_back({name, std::move(seed.names), sql::subquery(std::move(recursion))});
}

// From one thing only, since the loop would walk once through what the ways of several have in common.
bool Selection::take_shortcut(const Leg& leg) {
  if (leg.shortcut.empty() || !scope_.instant || !from_.empty()) return false;
  const sql::Expr instant = statement_->bind(scope_.period.start, scope_.input);
  set_key(sql::Column{join(sql::snippet(leg.shortcut, {}, key_, {{"{start}", instant}})), "value"});
  distinct_ = true;
  statement_->depends_on_time = true;
  return true;
}

void Selection::follow(const Route& route) {
  if (route.legs.empty()) return;
  // Repeats that fan out again would multiply with every step of a long path. A loop drops them by itself.
  const Leg& first = route.legs.front();
  const bool begins_with_hop = first.loops.empty() || first.at_least_once;
  if (!distinct_ && !route.functional() && begins_with_hop) deduplicate();
  for (const Leg& leg : route.legs) {
    if (leg.loops.empty()) {
      hop(leg.hop);
    } else if (!take_shortcut(leg)) {
      loop(leg);
    }
  }
}

// Time

// Demands that a row which holds from `start` to `end` do so within the scope, and together with the others.
void Selection::hold(sql::Expr start, sql::Expr end) {
  if (scope_.period.start != kDawn)
    where(sql::binary(end, ">", statement_->bind(scope_.period.start, scope_.input)));
  if (scope_.period.end != kForever)
    where(sql::binary(start, "<", statement_->bind(scope_.period.end, scope_.input)));
  statement_->depends_on_time = true;
  if (scope_.instant) return;
  starts_.push_back(std::move(start));
  ends_.push_back(std::move(end));
  // Periods that all overlap each other have an instant in common, so the scope need not be among them.
  where(sql::binary(latest(starts_), "<", earliest(ends_)));
}

void Selection::while_alive(const Kind& kind) {
  if (!kind.start.empty()) hop({kind.table, "key", "key", "", kind.start, kind.end});
  if (kind.at.empty()) return;
  const sql::Expr at = sql::snippet(kind.at, row(kind.table));
  if (!scope_.instant && scope_.period.start != kDawn)
    where(sql::binary(at, ">=", statement_->bind(scope_.period.start, scope_.input)));
  if (scope_.period.end != kForever)
    where(sql::binary(at, "<", statement_->bind(scope_.period.end, scope_.input)));
  statement_->depends_on_time = true;
}

void Selection::meet(const Selection& other) {
  if (!other.has_period()) return where(sql::binary(sql::unindexed(key_), "IN", other.define_keys()));
  Stage theirs = other.stage(true);
  const sql::Alias name = statement_->new_definition();
  definitions_->push_back({.name = name,
                           .columns = std::move(theirs.names),
                           .query = sql::subquery(other.select(std::move(theirs.values))),
                           .materialized = true});
  const sql::Alias row = join(name);
  where(sql::binary(sql::Column{row, "key"}, "=", key_));
  hold(sql::Column{row, "start"}, sql::Column{row, "finish"});
  distinct_ = false;
}

// Stages

Selection::Stage Selection::stage(bool with_period) const {
  Stage columns{{"key"}, {key_}};
  if (with_period) columns = {{"key", "start", "finish"}, {key_, latest(starts_), earliest(ends_)}};
  for (const auto& [name, value] : carried_) {
    columns.names.push_back(name);
    columns.values.push_back(value);
  }
  return columns;
}

// Begins a new stage from a definition that has the columns of `stage`, and no row twice.
void Selection::go_on_from(sql::Alias definition, bool with_period) {
  from_ = {{definition}};
  where_.clear();
  lookups_.clear();
  scans_table_ = false;
  set_key(sql::Column{definition, "key"});
  starts_.assign(with_period ? 1 : 0, sql::Column{definition, "start"});
  ends_.assign(with_period ? 1 : 0, sql::Column{definition, "finish"});
  for (auto& [name, value] : carried_) value = sql::Column{definition, name};
  distinct_ = !with_period && carried_.empty();
}

// GROUP BY sorts, where DISTINCT would open a temporary table, which costs more than a small question does.
void Selection::deduplicate() {
  Stage columns = stage(has_period());
  sql::Select grouped = select(std::move(columns.values));
  grouped.group_by = first_columns(columns.names.size());
  definitions_->push_back(
      {statement_->new_definition(), std::move(columns.names), sql::subquery(std::move(grouped))});
  go_on_from(definitions_->back().name, has_period());
}

void Selection::finish() {
  starts_.clear();
  ends_.clear();
  if (distinct_) return;
  for (auto& [name, value] : carried_) value = sql::call("min", {value});
  Stage columns = stage(false);
  sql::Select grouped = select(std::move(columns.values));
  grouped.group_by = first_columns(1);
  definitions_->push_back(
      {statement_->new_definition(), std::move(columns.names), sql::subquery(std::move(grouped))});
  go_on_from(definitions_->back().name, false);
  distinct_ = true;
}

// Carrying

void Selection::carry(std::string_view name, sql::Expr value) { carried_[name] = std::move(value); }

sql::Expr Selection::carried(std::string_view name) const {
  const auto found = carried_.find(name);
  return found == carried_.end() ? sql::Expr() : found->second;
}

void Selection::return_to(std::string_view name) {
  set_key(carried(name));
  drop(name);
}

void Selection::drop(std::string_view name) { carried_.erase(name); }

// Looking aside

sql::Alias Selection::look_up(const Hop& hop, const sql::Expr& key) {
  for (const Lookup& done : lookups_) {
    const bool same_hop =
        done.hop.table == hop.table && done.hop.where == hop.where && done.hop.lookup == hop.lookup;
    if (same_hop && done.from_key == key) return done.row;
  }
  const sql::Alias row = left_join(sql::Word{hop.table});
  sql::Expr& on = from_.back().on = sql::binary(sql::Column{row, "key"}, "=", sought(hop, key));
  if (!hop.where.empty()) on = sql::binary(on, "AND", sql::snippet(hop.where, row, key));
  lookups_.push_back({hop, key, row});
  return row;
}

std::optional<sql::Alias> Selection::look_along(const Route& route, std::string_view known) {
  const auto is_plain = [](const Leg& leg) {
    return leg.hop.start.empty() && !leg.hop.table.starts_with('(');
  };
  if (from_.empty() || lookups_.size() + route.legs.size() > kMaxLookups ||
      !std::ranges::all_of(route.legs, is_plain))
    return std::nullopt;
  sql::Expr key = key_;
  OwnRows rows = own_rows_;
  std::optional<sql::Alias> row;
  for (const Leg& leg : route.legs) {
    const Hop& hop = leg.hop;
    // A row at hand will do only if it is sure to meet the hop's condition.
    const bool sure = hop.where.empty() || (key == key_ && hop.where == known);
    row = sure ? row_at_hand(rows, hop) : std::nullopt;
    if (!row) row = look_up(hop, key);
    key = sql::Column{*row, hop.to};
    rows.assign(hop.to == "key" ? 1 : 0, {hop.table, *row});
  }
  return row;
}

// Results

sql::Select Selection::select(sql::Exprs columns) const {
  return {.columns = std::move(columns), .from = from_, .where = where_};
}

sql::Select Selection::query(sql::Exprs columns) const {
  sql::Select whole = select(std::move(columns));
  whole.with = *definitions_;
  return whole;
}

sql::Alias Selection::define_keys() const {
  definitions_->push_back({statement_->new_definition(), {"key"}, sql::subquery(select({key_}))});
  return definitions_->back().name;
}

}  // namespace stepstore
