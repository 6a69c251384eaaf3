#include "query/arguments/things.hpp"

#include <algorithm>

#include "query/sql/sets.hpp"
#include "store/base/fail.hpp"
#include "store/core/names.hpp"

namespace stepstore {

ThingList list_things(Context& context, const syntax::Set& set) {
  SetCompiler compiler(context);
  const Things things = compiler.compile(set);
  ThingList list{things.kind, {}};
  const std::string sql = compiler.sql(things.selection.select(things.selection.key()));
  for (Rows rows = run_generated(context.db(), sql, compiler.statement().parameters()); rows.next();)
    list.keys.push_back(rows.integer(0));
  std::ranges::sort(list.keys);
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
