#pragma once

#include <exception>
#include <memory>
#include <string_view>
#include <vector>

#include "query/statements/forms.hpp"
#include "query/syntax/pattern.hpp"
#include "query/syntax/script.hpp"
#include "query/syntax/tree.hpp"

namespace stepstore {

class Context;
struct KeptSql;

struct ParsedStatement {
  const StatementForm* form = nullptr;
  std::vector<syntax::Argument> arguments;
  std::string text;
  Span span;                            // of `text`, in the script that it came from
  std::vector<std::size_t> parameters;  // likewise, the position of each `?`
  // Release 1 took a verb that it lacked for a category. If the text is also such a question, this is it, and
  // only the store can tell which is meant. If it is nothing else, `not_a_command` says why.
  std::shared_ptr<const ParsedStatement> as_question = {};
  std::exception_ptr not_a_command = {};
  mutable std::shared_ptr<KeptSql> kept_sql = {};  // of a question, from its last execution
};

// With `because`, where the form takes it.
syntax::Pattern pattern_of(const StatementForm& form);

// Parses the statement of `script` that `outline` describes. No name is looked up, so no store is needed.
ParsedStatement parse_statement(std::string_view script, const syntax::Outline& outline);
// By its first word alone, so it need not be finished.
bool begins_change(std::string_view text);
// The statement itself, or its `as_question` where the verb is a category of this store.
const ParsedStatement& meaning_of(const ParsedStatement& statement, Context& context);

}  // namespace stepstore
