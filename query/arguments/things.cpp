#include "query/arguments/things.hpp"

#include <algorithm>

#include "query/sql/notices.hpp"
#include "query/sql/sets.hpp"
#include "query/syntax/formula.hpp"
#include "query/syntax/script.hpp"
#include "store/base/calendar.hpp"
#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"

namespace stepstore {

namespace {

// The time that chose the set's own things: its own, or that of a bracket which it only filters.
const syntax::Time* choosing_time(const syntax::Set& set) {
  const syntax::Filtered& first = set.operands.front();
  const syntax::Time* inner =
      first.path.start.set && first.path.steps.empty() ? choosing_time(*first.path.start.set) : nullptr;
  return inner != nullptr || !set.time ? inner : &*set.time;
}

// Those of the things whose `date` is before `start`, the latest first.
std::vector<Key> dated_before(Context& context, Things things, std::string_view date, Millis start) {
  const sql::Expr made = FieldSql(context, things, syntax::field_named(date).field).value();
  things.selection.where(sql::postfix(sql::binary(made, ">=", start), "IS NOT TRUE"));
  sql::Select select = things.selection.query({things.selection.key()});
  select.order_by = {sql::postfix(made, "DESC")};
  std::vector<Key> keys;
  for (Rows rows = things.selection.statement().run(context.db(), select); rows.next();)
    keys.push_back(rows.integer(0));
  return keys;
}

// A date selects all events up to then, and the records that still held. Whoever changes them most likely
// meant those that were made on that date.
void guard_older_records(Context& context, const syntax::Set& set, const Things& things) {
  const Kind& kind = *things.kind;
  const bool events = !kind.at.empty();
  const syntax::Time* time = choosing_time(set);
  if (time == nullptr || time->bounds.empty() ||
      (!events && kind.name != "reading" && kind.name != "move" && kind.name != "status"))
    return;
  const Scope scope = context.scope(*time);
  const std::vector<Key> older =
      dated_before(context, things, kind.name == "status" ? "from" : "at",
                   scope.instant ? start_of_day(scope.period.start) : scope.period.start);
  if (older.empty()) return;
  const std::string when = syntax::on_one_line(context.source(time->span));
  if (events) {
    throw Error(
        ErrorCode::invalid,
        fmt::format("{} selects all {} up to then, including those of earlier days", when, kind.plural),
        fmt::format("for those of that instant, write where at = {0}; for all up to then, where at <= {0}",
                    context.source(time->bounds.front().span)),
        time->span);
  }
  context.report(fmt::format("a {} holds until the next, so {} took in {}{}; if that is a slip, write: {}",
                             kind.name, when, describe_row(context.db(), {kind.table, older.front()}),
                             older.size() > 1 ? fmt::format(", and {} more", older.size() - 1) : "",
                             context.connection().in_group() ? "rollback" : "undo last"));
}

}  // namespace

ThingList list_things(Context& context, const syntax::Set& set) {
  SetCompiler compiler(context);
  const Things things = compiler.compile(set);
  ThingList list{things.kind, {}};
  const SqlStatement& statement = compiler.statement();
  for (Rows rows = statement.run(context.db(), things.selection.query({things.selection.key()}));
       rows.next();)
    list.keys.push_back(rows.integer(0));
  std::ranges::sort(list.keys);
  if (list.keys.empty() && context.changing()) {
    context.report(fmt::format("no {} are in the set {}, so it changes nothing", list.kind->plural,
                               syntax::on_one_line(context.source(set.span))));
  }
  if (!list.keys.empty() && context.changing()) guard_older_records(context, set, things);
  note_about_set(context, set, list.keys.empty(), statement.depends_on_time);
  return list;
}

std::vector<Key> things_of_kind(Context& context, const syntax::Set& set, const Kind& kind) {
  ThingList list = list_things(context, set);
  if (list.kind != &kind)
    fail_at(set.span, ErrorCode::invalid, "these are {}, and {} belong here", list.kind->plural, kind.plural);
  return std::move(list.keys);
}

Key only_thing(Context& context, const syntax::Set& set, const Kind& kind) {
  const std::vector<Key> keys = things_of_kind(context, set, kind);
  if (keys.size() != 1)
    fail_at(set.span, ErrorCode::invalid, "one {} belongs here, and these are {}", kind.name, keys.size());
  return keys.front();
}

Key thing_named(Context& context, const syntax::Literal& name, const Kind& kind) {
  if (kind.naming == nullptr)
    fail_at(name.span, ErrorCode::invalid, "{} have no names; write a set in brackets", kind.plural);
  return blame(name.span, [&] { return resolve_name(context.db(), *kind.naming, context.text(name)); });
}

}  // namespace stepstore
