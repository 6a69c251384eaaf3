#pragma once

#include <memory>
#include <vector>

#include "query/sql/questions.hpp"

// To compile a small question takes about as long as to answer it, so a prepared one keeps its SQL.
//
// That SQL depends on the store, the parameters and the clock. It is kept while the store is unchanged, and
// only if the other two went into it as Inputs alone. The next execution looks those up again, and puts them
// in place of the old ones.
namespace stepstore {

struct KeptSql {
  CompiledQuestion compiled;
  std::vector<Input> inputs;
  unsigned store_version = 0;
  bool reusable = false;
};

// Makes `kept`, which is null or from an earlier execution of this question, fit the context.
void renew_sql(Context& context, const syntax::Question& question, std::shared_ptr<KeptSql>& kept);

}  // namespace stepstore
