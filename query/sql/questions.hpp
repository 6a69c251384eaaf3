#pragma once

#include <string>
#include <vector>

#include "query/sql/answer.hpp"
#include "query/sql/context.hpp"

namespace stepstore {

// A question as one SQL statement, with all its names resolved.
struct CompiledQuestion {
  std::string sql;
  Cells parameters;
  std::vector<Column> columns;
  std::vector<bool> lists;  // for each column, whether it is a list even when it has one value
};

CompiledQuestion compile_question(Context& context, const syntax::Question& question);

Answer ask(Database& db, CompiledQuestion compiled);
Answer ask(Context& context, const syntax::Question& question);
// The SQL, its parameters and SQLite's plan, as lines of text.
Answer explain(Context& context, const syntax::Question& question);

}  // namespace stepstore
