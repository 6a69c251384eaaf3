#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The text of an EXPRESS schema as a tree, in which no name means anything yet. grammar.hpp shows which
// children each kind of node has.
namespace stepstore::express::syntax {

// Of brackets, statements, types and declarations inside each other.
inline constexpr std::size_t kMaxNesting = 200;
// Of the tree, which each operator of a chain such as a + b + c makes higher.
inline constexpr std::size_t kMaxHeight = 600;

// clang-format off
enum class Kind : std::uint8_t {
  name, word, number, string, encoded_string, bits,
  schema, interface, constant, defined_type, entity, subtype_constraint, function, procedure, rule,
  names, supertypes, subtypes, oneof, explicit_attributes, derived_attribute, inverse_attribute, attribute_name,
  unique_rule, where_rule, label, parameters, locals, result,
  simple_type, generic_type, aggregate_type, bounds, enumeration, select,
  unary, binary, parenthesized, call, attribute, group, index, aggregate, repetition, interval, query,
  block, assignment, procedure_call, alias, if_, case_, case_action, repeat, increment, while_, until, return_,
  escape, skip,
};
// clang-format on

struct Node {
  Kind kind;
  std::uint16_t height = 1;
  std::string_view text;  // all that it spans
  std::vector<Node> children;

  const Node& operator[](std::size_t position) const { return children[position]; }
  // The first child of that kind, or null.
  [[nodiscard]] const Node* find(Kind wanted) const;
  [[nodiscard]] std::vector<const Node*> all(Kind wanted) const;
  // Whether a child is this keyword.
  [[nodiscard]] bool has(std::string_view word) const;
};

// Why a text is no schema. `where` points into it.
struct Flaw {
  const char* where;
  std::string reason;
  bool past_limit = false;
};

// The tree refers to `text`. Throws a Flaw.
Node parse_schema(std::string_view text);

}  // namespace stepstore::express::syntax
