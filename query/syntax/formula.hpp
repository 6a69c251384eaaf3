#pragma once

#include <string>
#include <string_view>

#include "query/syntax/tree.hpp"

// Expressions to words, and words to the simplest expressions.
namespace stepstore::syntax {

// In one spelling, however it was written. That is a column's title, and tells whether two columns are one.
std::string formula_of(const Expression& expression);

// For the columns and the order that a kind declares: "part.name".
Expression field_named(std::string_view dotted);
// The one word that the expression is, or empty.
std::string_view lone_word(const Expression& expression);
bool has_aggregate(const Expression& expression);

}  // namespace stepstore::syntax
