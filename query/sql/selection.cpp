#include "query/sql/selection.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

// SQLite joins at most 64 tables.
constexpr std::size_t kMaxLookups = 24;

std::string extreme(std::string_view function, const std::vector<std::string>& values, Millis if_none) {
  if (values.empty()) return std::to_string(if_none);
  return values.size() == 1 ? values.front() : concat({function, "(", join(values, ", "), ")"});
}

bool is_timed(const std::vector<Hop>& hops) {
  return std::ranges::any_of(hops, [](const Hop& hop) { return !hop.start.empty(); });
}

}  // namespace

std::string SqlStatement::bind(Cell value) {
  parameters_.push_back(std::move(value));
  return '?' + std::to_string(parameters_.size());
}

std::string SqlStatement::name(char prefix) { return prefix + std::to_string(++names_); }

std::string with(const Definitions& definitions, std::string_view select) {
  if (definitions.empty()) return std::string(select);
  return concat({"WITH RECURSIVE\n", join(definitions, ",\n"), "\n", select});
}

std::string substitute(std::string_view sql, std::string_view row, std::string_view key) {
  std::string result;
  result.reserve(sql.size() + 2 * row.size() + key.size());
  std::size_t copied = 0;
  for (std::size_t i = 0; i < sql.size(); ++i) {
    if (sql[i] != '$' && sql[i] != '@') continue;
    result.append(sql, copied, i - copied).append(sql[i] == '$' ? row : key);
    copied = i + 1;
  }
  result.append(sql, copied);
  return result;
}

Selection::Selection(SqlStatement& statement, Definitions& definitions, Scope scope)
    : statement_(&statement), definitions_(&definitions), scope_(scope) {}

std::string Selection::join(std::string_view table, std::string_view how) {
  last_row_ = statement_->name('t');
  from_ = concat({from_, "\n", from_.empty() ? "FROM" : how, " ", table, " AS ", last_row_});
  return last_row_;
}

void Selection::set_key(std::string key) {
  key_ = std::move(key);
  rows_.clear();
  distinct_ = false;
}

void Selection::start_at(Key thing) { key_ = statement_->bind(thing); }

void Selection::scan(std::string_view table) {
  const std::string row = join(table);
  key_ = row + ".key";
  rows_ = {{table, row}};
}

Selection Selection::nested(Definitions& definitions) const {
  Selection inner(*statement_, definitions, scope_);
  inner.key_ = key_;
  inner.rows_ = rows_;
  return inner;
}

void Selection::scan_query(const std::string& query) { key_ = join(query) + ".key"; }

void Selection::where(std::string_view condition) {
  where_.append(where_.empty() ? "\nWHERE " : "\n  AND ").append(condition);
}

std::string Selection::row(std::string_view table) {
  hop({table, "key", "key"});
  return last_row_;
}

void Selection::hop(const Hop& hop) {
  const bool by_key = hop.from == "key" && hop.lookup.empty();
  const auto known = by_key ? std::ranges::find(rows_, hop.table, &Row::table) : rows_.end();
  if (known != rows_.end()) {
    last_row_ = known->alias;
  } else {
    join(substitute(hop.table, "", key_));
    if (!hop.from.empty()) {
      where(concat(
          {last_row_, ".", hop.from, " = ", hop.lookup.empty() ? key_ : substitute(hop.lookup, "", key_)}));
    }
    if (by_key) rows_.push_back({hop.table, last_row_});
  }
  if (!hop.where.empty()) where(concat({"(", substitute(hop.where, last_row_, key_), ")"}));
  if (!hop.start.empty()) hold(substitute(hop.start, last_row_), substitute(hop.end, last_row_));
  if (by_key && hop.to == "key") return;

  key_ = concat({last_row_, ".", hop.to});
  rows_.clear();
  if (hop.to == "key") rows_.push_back({hop.table, last_row_});
  distinct_ = distinct_ && hop.to == "key" && hop.reversible();
}

Text Selection::look_along(const Route& route, std::string_view known) {
  const auto is_plain = [](const Leg& leg) {
    return leg.hop.start.empty() && !leg.hop.table.starts_with('(');
  };
  if (from_.empty() || looked_up_.size() + route.legs.size() > kMaxLookups ||
      !std::ranges::all_of(route.legs, is_plain)) {
    return std::nullopt;
  }
  std::string key = key_;
  std::vector<Row> rows = rows_;
  std::string row;
  for (const Leg& leg : route.legs) {
    const Hop& hop = leg.hop;
    const auto at_hand = std::ranges::find(rows, hop.table, &Row::table);
    if (at_hand != rows.end() && hop.lookup.empty() &&
        (hop.where.empty() || (key == key_ && hop.where == known))) {
      row = at_hand->alias;
    } else {
      std::string on = "$.key = " + (hop.lookup.empty() ? key : substitute(hop.lookup, "", key));
      if (!hop.where.empty()) on += concat({" AND (", substitute(hop.where, "$", key), ")"});
      const auto [entry, is_new] = looked_up_.try_emplace(concat({hop.table, " ", on}));
      if (is_new) {
        entry->second = join(hop.table, "LEFT JOIN");
        from_ += " ON " + substitute(on, entry->second);
      }
      row = entry->second;
    }
    key = concat({row, ".", hop.to});
    rows.assign(hop.to == "key" ? 1 : 0, {hop.table, row});
  }
  return row;
}

void Selection::hold(std::string start, std::string end) {
  if (scope_.period.start != kDawn) where(concat({end, " > ", statement_->bind(scope_.period.start)}));
  if (scope_.period.end != kForever) where(concat({start, " < ", statement_->bind(scope_.period.end)}));
  if (scope_.instant) return;
  starts_.push_back(std::move(start));
  ends_.push_back(std::move(end));
  // Periods that all overlap each other have an instant in common, so the scope need not be carried.
  where(concat({extreme("max", starts_, kDawn), " < ", extreme("min", ends_, kForever)}));
}

void Selection::while_alive(const Kind& kind) {
  if (!kind.start.empty()) hop({kind.table, "key", "key", "", kind.start, kind.end});
  if (kind.at.empty()) return;
  const std::string at = substitute(kind.at, row(kind.table));
  if (!scope_.instant) where(concat({at, " >= ", statement_->bind(scope_.period.start)}));
  where(concat({at, " < ", statement_->bind(scope_.period.end)}));
}

std::string Selection::header(bool with_period) const {
  std::string columns = with_period ? "key, start, finish" : "key";
  for (const auto& [name, value] : carried_) columns += fmt::format(", {}", name);
  return columns;
}

std::string Selection::state(bool with_period) const {
  std::string columns = key_;
  if (with_period)
    columns += fmt::format(", {}, {}", extreme("max", starts_, kDawn), extreme("min", ends_, kForever));
  for (const auto& [name, value] : carried_) columns += ", " + value;
  return columns;
}

// Goes on from the rows of a definition that has the columns of `header`.
void Selection::restart(const std::string& definition, bool with_period) {
  from_ = "\nFROM " + definition;
  where_.clear();
  looked_up_.clear();
  rows_.clear();
  key_ = definition + ".key";
  starts_.assign(with_period ? 1 : 0, definition + ".start");
  ends_.assign(with_period ? 1 : 0, definition + ".finish");
  for (auto& [name, value] : carried_) value = fmt::format("{}.{}", definition, name);
  distinct_ = !with_period && carried_.empty();
}

void Selection::loop(const Leg& leg) {
  const std::vector<std::vector<Hop>>& loops = leg.loops;
  if (leg.at_least_once) {
    for (const Hop& first : loops.front()) hop(first);
  }
  const bool with_period = timed() || (!scope_.instant && std::ranges::any_of(loops, is_timed));
  const std::string name = statement_->name('s');
  std::string terms = select(state(with_period));
  restart(name, with_period);
  for (const std::vector<Hop>& hops : loops) {
    Selection again = *this;
    for (const Hop& next : hops) again.hop(next);
    terms += "\nUNION " + again.select(again.state(with_period));
  }
  definitions_->push_back(concat({name, " (", header(with_period), ") AS (", terms, ")"}));
}

// GROUP BY sorts, where DISTINCT would open a temporary table, which costs more than a small question does.
void Selection::deduplicate() {
  const std::string name = statement_->name('s');
  std::string columns = "1";
  for (std::size_t i = 2; i <= (timed() ? 3 : 1) + carried_.size(); ++i) columns += fmt::format(", {}", i);
  definitions_->push_back(
      concat({name, " (", header(timed()), ") AS (", select(state(timed())), "\nGROUP BY ", columns, ")"}));
  restart(name, timed());
}

void Selection::follow(const Route& route) {
  if (route.legs.empty()) return;
  // Repeats that fan out again would multiply with every step of a long path.
  const Leg& first = route.legs.front();
  if (!distinct_ && !route.functional() && (first.loops.empty() || first.at_least_once)) deduplicate();
  for (const Leg& leg : route.legs) {
    if (leg.loops.empty()) {
      hop(leg.hop);
    } else {
      loop(leg);
    }
  }
}

void Selection::meet(const Selection& other) {
  if (!other.timed()) return where(fmt::format("+{} IN {}", key_, other.define_keys()));
  const std::string name = statement_->name('s');
  definitions_->push_back(
      fmt::format("{} ({}) AS MATERIALIZED ({})", name, other.header(true), other.select(other.state(true))));
  const std::string row = join(name);
  where(fmt::format("{}.key = {}", row, key_));
  hold(row + ".start", row + ".finish");
  distinct_ = false;
}

void Selection::finish() {
  starts_.clear();
  ends_.clear();
  if (distinct_) return;
  if (carried_.empty()) return deduplicate();
  const std::string name = statement_->name('s');
  std::string least = key_;
  for (const auto& [carried_name, value] : carried_) least += fmt::format(", min({})", value);
  definitions_->push_back(fmt::format("{} ({}) AS ({} GROUP BY 1)", name, header(false), select(least)));
  restart(name, false);
  distinct_ = true;
}

void Selection::carry(std::string_view name, std::string value) { carried_[name] = std::move(value); }

std::string Selection::carried(std::string_view name) const {
  const auto found = carried_.find(name);
  return found == carried_.end() ? "" : found->second;
}

void Selection::return_to(std::string_view name) {
  set_key(carried(name));
  drop(name);
}

void Selection::drop(std::string_view name) { carried_.erase(name); }

std::string Selection::select(std::string_view columns) const {
  return concat({"SELECT ", columns, from_, where_});
}

std::string Selection::define_keys() const {
  std::string name = statement_->name('s');
  definitions_->push_back(fmt::format("{} (key) AS ({})", name, select(key_)));
  return name;
}

}  // namespace stepstore
