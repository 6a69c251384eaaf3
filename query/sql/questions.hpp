#pragma once

#include <string>
#include <vector>

#include "query/sql/answer.hpp"
#include "query/sql/context.hpp"
#include "query/sql/statement.hpp"

// From a question's syntax to its answer. A question becomes one SQL statement, in four steps:
//
//   sets.hpp           looks up the words and names of the set, and walks its phrases with a Selection
//   calculator.hpp     turns conditions and columns into expressions about the selection's rows
//   presentation.hpp   adds the columns, the groups and the order
//   printer.hpp        prints the tree of tree.hpp, which is the first time that there is any SQL text
//
// What each word means in SQL is not here but in the vocabulary.
namespace stepstore {

// A question as one SQL statement, with all its names resolved.
struct CompiledQuestion {
  std::string sql;
  Cells parameters;
  std::vector<InputUse> uses;
  std::vector<Column> columns;
  std::vector<bool> lists;  // for each column, whether it is a list even when it has one value
  // It may sort as many rows as a whole table has, and with no ties. The rows of a group are ties, whose
  // order decides the last digits of a sum.
  bool sorts_table = false;

  // For notices.
  const Kind* kind = nullptr;
  bool is_total = false;  // it has one row, for all things together
  bool reads_usages = false;
  bool reads_deadlines = false;
  bool timed_set = false;      // the time asked about chooses the things
  bool timed_columns = false;  // and their columns
};

CompiledQuestion compile_question(Context& context, const syntax::Question& question);

Answer ask(Database& db, const CompiledQuestion& compiled);
Answer ask(Context& context, const syntax::Question& question);
// The SQL, its parameters and SQLite's plan, as lines of text.
Answer explain(Context& context, const syntax::Question& question);

}  // namespace stepstore
