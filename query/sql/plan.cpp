#include "query/sql/plan.hpp"

#include <sqlite3.h>

#include <optional>
#include <utility>

#include "query/sql/origins.hpp"

namespace stepstore {
namespace {

// Changes with each commit, of any connection. SQLite learns of the others' when it next reads.
unsigned version_of(Database& db) {
  db.exists("PRAGMA main.data_version");
  unsigned version = 0;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_DATA_VERSION, &version);
  return version;
}

// False if a name now stands for several things, which takes other SQL.
bool renew_inputs(Context& context, Plan& plan) {
  for (std::size_t i = 0; i < plan.inputs.size(); ++i) {
    Input& input = plan.inputs[i];
    const std::optional<std::int64_t> value = input.kind != nullptr
                                                  ? named_origin(context, *input.kind, input.literal).thing
                                                  : context.instant(input.literal);
    if (!value) return false;
    for (const InputUse& use : plan.compiled.uses) {
      if (use.input == i)
        std::get<std::int64_t>(plan.compiled.parameters[use.parameter]) += *value - input.value;
    }
    input.value = *value;
  }
  return true;
}

}  // namespace

void plan_question(Context& context, const syntax::Question& question, std::shared_ptr<Plan>& plan) {
  const unsigned version = version_of(context.db());
  // What an open group has changed is in no version yet.
  const bool settled = !context.connection().in_group();
  if (settled && plan && plan->reusable && plan->store_version == version && renew_inputs(context, *plan))
    return;
  context.take_inputs();
  CompiledQuestion compiled = compile_question(context, question);
  std::optional<std::vector<Input>> inputs = context.take_inputs();
  const bool earns_notices = !context.reports().empty() || !context.clues().empty();
  const bool reusable = settled && inputs && !earns_notices;
  plan = std::make_shared<Plan>();
  plan->compiled = std::move(compiled);
  if (reusable) plan->inputs = std::move(*inputs);
  plan->store_version = version;
  plan->reusable = reusable;
}

}  // namespace stepstore
