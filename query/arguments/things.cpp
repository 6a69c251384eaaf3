#include "query/arguments/things.hpp"

#include <algorithm>

#include "query/sql/notices.hpp"
#include "query/sql/sets.hpp"
#include "query/syntax/script.hpp"
#include "store/base/fail.hpp"
#include "store/core/names.hpp"

namespace stepstore {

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
