#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "exchange/express/schema/code.hpp"

// An EXPRESS schema, ready to be evaluated. read_schema parses the text, declares every name, and then
// defines each declaration, so that their order does not matter. All names are in lower case.
namespace stepstore::express {

inline constexpr std::size_t kMaxSchemaBytes = 16 << 20;
// Of one entity, direct or not. It also bounds a chain of types that rename or extend each other.
inline constexpr std::size_t kMaxSupertypes = 200;

struct Type {
  enum class Kind : std::uint8_t {
    generic,
    boolean,
    logical,
    integer,
    real,
    number,
    string,
    binary,
    aggregate,
    entity,
    defined,
    enumeration,
    select,
  };

  Kind kind = Kind::generic;
  std::string_view text;
  const Entity* entity = nullptr;
  const DefinedType* defined = nullptr;  // also the one that declares an enumeration or a select

  Collection collection = Collection::any;
  const Type* member = nullptr;
  std::vector<Expression> bounds;  // none, or the two of an aggregate, or the width of a string or a binary
  bool is_fixed = false;
  bool has_optional_members = false;
  bool has_unique_members = false;

  // What is left when the names of defined types are taken away.
  [[nodiscard]] const Type& underlying() const;
};

inline const Type kAnyType;

// An entity or a defined type.
struct NamedType {
  std::string name;
  Type type;  // that names it
  std::vector<WhereRule> rules;
  std::vector<const DefinedType*> selects;  // that list it; and of a select, the types that rename it
};

struct DefinedType : NamedType {
  const Type* definition = nullptr;
  // With those of the types that it is based on, and that are based on it.
  std::vector<std::string> items;
  std::vector<const NamedType*> choices;

  [[nodiscard]] bool is_select() const { return type.underlying().kind == Type::Kind::select; }
};

struct Attribute {
  enum class Kind : std::uint8_t { explicit_, derived, inverse };

  Kind kind = Kind::explicit_;
  std::string name;
  const Entity* owner = nullptr;
  const Attribute* original = nullptr;  // itself, unless it redeclares one
  const Type* type = nullptr;
  bool is_optional = false;
  Expression derivation;
  const Entity* user = nullptr;  // of an inverse: which entity refers to the owner, and by what
  const Attribute* role = nullptr;

  [[nodiscard]] bool is_parameter() const { return kind == Kind::explicit_ && original == this; }
  [[nodiscard]] std::string full_name() const;
};

// Which subtypes of an entity one instance may combine.
struct Subtypes {
  enum class Kind : std::uint8_t { entity, oneof, and_, andor, total_over };

  Kind kind = Kind::entity;
  const Entity* entity = nullptr;
  std::vector<Subtypes> operands;
};

struct UniqueRule {
  std::string name;
  std::vector<Expression> attributes;
};

struct Entity : NamedType {
  std::size_t ordinal = 0;  // in the schema
  bool is_abstract = false;
  std::vector<const Entity*> supertypes;
  std::vector<const Entity*> lineage;  // every supertype in the order of Part 21, and then itself
  std::vector<Subtypes> constraints;
  std::vector<Attribute*> attributes;  // those that it declares or redeclares
  std::vector<UniqueRule> unique_rules;

  // The nearest declaration, here or in a supertype. Null if there is none.
  [[nodiscard]] const Attribute* find(std::string_view attribute) const;
};

// Its parts refer to each other and to its text, so it never moves.
struct Schema {
  Schema() = default;
  Schema(const Schema&) = delete;
  Schema& operator=(const Schema&) = delete;

  // By a name in any case. Null if there is none.
  [[nodiscard]] const Entity* find_entity(std::string_view wanted) const;
  [[nodiscard]] const DefinedType* find_type(std::string_view wanted) const;
  // Of a place in `text`.
  [[nodiscard]] std::size_t line_of(const char* place) const;

  std::string text;
  std::string name;
  Heap literals{64 * kMaxSchemaBytes};
  std::size_t self_variables = 1;  // the frame that any expression of an entity or a type can do with

  std::deque<Entity> entities;
  std::deque<DefinedType> defined_types;
  std::deque<Algorithm> global_rules;
  std::deque<Algorithm> algorithms;
  std::deque<Attribute> attributes;
  std::deque<Constant> constants;
  std::deque<Type> types;
  std::unordered_map<std::string, NamedType*> named_types;
};

// The type, the one that it renames, and so on. Empty for null.
std::vector<const NamedType*> lineage_of(const DefinedType* type);
// Every select that a value of these types may be the value of.
std::unordered_set<const NamedType*> selects_around(const std::vector<const NamedType*>& types);

// Reads a long form, in any encoding. Throws an Error that names `file` and the line.
std::unique_ptr<const Schema> read_schema(std::string_view bytes, std::string_view file);
std::unique_ptr<const Schema> read_schema_file(const std::string& path);

}  // namespace stepstore::express
