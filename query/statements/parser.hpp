#pragma once

#include <string_view>
#include <vector>

#include "query/statements/forms.hpp"
#include "query/syntax/pattern.hpp"
#include "query/syntax/script.hpp"
#include "query/syntax/tree.hpp"

namespace stepstore {

struct ParsedStatement {
  const StatementForm* form = nullptr;
  std::vector<syntax::Argument> arguments;
  std::string text;
  Span span;                            // of `text`, in the script that it came from
  std::vector<std::size_t> parameters;  // likewise, the position of each `?`
};

// With `because`, where the form takes it.
syntax::Pattern pattern_of(const StatementForm& form);

// Parses the statement of `script` that `outline` describes. No name is looked up, so no store is needed.
ParsedStatement parse_statement(std::string_view script, const syntax::Outline& outline);

}  // namespace stepstore
