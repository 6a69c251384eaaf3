#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "exchange/express/schema/schema.hpp"
#include "exchange/express/syntax/tree.hpp"

// What names mean at one place in a schema, and the translation of the code that stands there.
namespace stepstore::express {

using syntax::Node;

template <typename... Args>
[[noreturn]] void refuse(const Node& node, fmt::format_string<Args...> reason, Args&&... args) {
  throw syntax::Flaw{node.text.data(), fmt::format(reason, std::forward<Args>(args)...)};
}

std::string name_of(const Node& node);

// The names that hold in the whole schema, besides its named types.
struct Globals {
  Schema& schema;
  std::unordered_map<std::string, Constant*> constants;
  std::unordered_map<std::string, const DefinedType*> items;  // null for one that several enumerations have
  std::unordered_set<std::string> attributes;

  // These refuse a name that is not of that kind.
  [[nodiscard]] NamedType& named_type(const Node& name) const;
  [[nodiscard]] Entity& entity(const Node& name) const;
};

// A copy is a scope inside the original.
class Scope {
 public:
  using Algorithms = std::unordered_map<std::string, const Algorithm*>;

  // That of the schema. `algorithms` must outlive it.
  Scope(Globals& globals, const Algorithms& algorithms);
  [[nodiscard]] Scope within(const NamedType& type) const;
  [[nodiscard]] Scope within(Algorithm& algorithm, const Algorithms& nested) const;

  // Returns the expression that reads it.
  Expression add_variable(const Node& name, const Type* type);
  void add_population(const Node& name);

  // A type is made first and given its bounds later, as those may use any other declaration.
  [[nodiscard]] Type& declare_type(const Node& node) const;
  void bound_type(const Type& type, const Node& node);

  Expression expression(const Node& node);
  std::vector<WhereRule> where_rules(const Node& declaration, const std::string& owner);
  Statement statement(const Node& node);
  static Statement assignment(Expression target, Expression value);

 private:
  struct Binding {
    std::string name;
    Expression meaning;
  };

  [[nodiscard]] const Expression* find_binding(const std::string& name) const;
  [[nodiscard]] const Algorithm* find_algorithm(const std::string& name) const;
  [[nodiscard]] const Attribute* find_attribute(const std::string& name) const;
  void drop_variable();

  Expression translate(const Node& node);
  std::vector<Expression> expressions(const Node& node, std::size_t first);
  [[nodiscard]] Expression literal(const Node& node) const;
  [[nodiscard]] Expression item(const std::string& name, const DefinedType* type) const;
  [[nodiscard]] Expression self() const;
  Expression named(const Node& node);
  Expression call(const Node& name, std::vector<Expression> arguments);
  Expression attribute(const Node& node);
  [[nodiscard]] Expression attribute_of(Expression owner, const std::string& name) const;
  Expression binary(const Node& node);
  Expression query(const Node& node);

  Expression target(const Node& node);
  Statement procedure_call(const Node& node);
  Statement repeat(const Node& node);

  Globals* globals_;
  std::vector<const Algorithms*> algorithms_;  // the innermost last
  std::vector<Binding> bindings_;
  const NamedType* self_ = nullptr;
  const Algorithm* algorithm_ = nullptr;
  Variable next_variable_;
  std::size_t* frame_size_;
  bool in_loop_ = false;
};

// The name of a rule that has no label tells its kind and its position: wagon.where2.
std::string rule_name(const Node& rule, const std::string& owner, std::string_view kind,
                      std::size_t position);
void require_arguments(const Node& name, std::size_t wanted, std::size_t given);

}  // namespace stepstore::express
