#include "query/sql/kept_sql.hpp"

#include <sqlite3.h>

#include <optional>
#include <utility>

#include "query/sql/origins.hpp"

namespace stepstore {
namespace {

// Changes with each commit, of any connection. SQLite learns of the others' when it next reads.
unsigned version_of(Database& db) {
  if (sqlite3_txn_state(db.handle(), "main") == SQLITE_TXN_NONE) db.exists("PRAGMA main.data_version");
  unsigned version = 0;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_DATA_VERSION, &version);
  return version;
}

// False if a name now stands for several things, which takes other SQL.
bool renew_inputs(Context& context, KeptSql& kept) {
  for (std::size_t i = 0; i < kept.inputs.size(); ++i) {
    Input& input = kept.inputs[i];
    const std::optional<std::int64_t> value = input.kind != nullptr
                                                  ? named_origin(context, *input.kind, input.literal).thing
                                                  : context.instant(input.literal);
    if (!value) return false;
    for (const InputUse& use : kept.compiled.uses) {
      if (use.input == i)
        std::get<std::int64_t>(kept.compiled.parameters[use.parameter]) += *value - input.value;
    }
    input.value = *value;
  }
  return true;
}

}  // namespace

void renew_sql(Context& context, const syntax::Question& question, std::shared_ptr<KeptSql>& kept) {
  const unsigned version = version_of(context.db());
  // What an open group has changed is in no version yet.
  const bool settled = !context.connection().in_group();
  if (settled && kept && kept->reusable && kept->store_version == version && renew_inputs(context, *kept))
    return;
  context.take_inputs();
  CompiledQuestion compiled = compile_question(context, question);
  std::optional<std::vector<Input>> inputs = context.take_inputs();
  const bool earns_notices = !context.reports().empty() || !context.clues().empty();
  const bool reusable = settled && inputs && !earns_notices;
  kept = std::make_shared<KeptSql>();
  kept->compiled = std::move(compiled);
  if (reusable) kept->inputs = std::move(*inputs);
  kept->store_version = version;
  kept->reusable = reusable;
}

}  // namespace stepstore
