#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

// What the reader, the checks and the writer know of the entities of a schema.
namespace stepstore::part21 {

struct Entity;

struct Attribute {
  // `typed` is a value with the name of its type, as LENGTH_MEASURE(2.). `any` is that or any reference.
  enum class Type { text, integer, real, enumeration, typed, any, reference };
  enum class Count { one, any_number, at_least_one };

  std::string_view name;
  const Entity* owner = nullptr;
  Type type = Type::any;
  std::vector<const Entity*> targets;  // of a reference: it is to one of these, or to a subtype
  Count count = Count::one;
  bool optional = false;

  // By its name alone, or as "group.name" where several supertypes have one of that name.
  [[nodiscard]] bool is_named(std::string_view wanted) const;
};

struct Entity {
  std::string name;  // in lower case; the entities of a complex instance are joined by "+"
  std::vector<const Entity*> supertypes;
  std::vector<Attribute> attributes;  // its own

  std::vector<const Entity*> lineage;        // every supertype, and then itself
  std::vector<const Attribute*> parameters;  // its own and inherited attributes, as a file orders them
  std::vector<const Attribute*> derived;     // the parameters that a file gives as `*`
  bool complex = false;

  // Whether it is that entity, or a subtype of it.
  [[nodiscard]] bool is(std::string_view other) const;
  [[nodiscard]] bool derives(const Attribute& attribute) const;
};

// The entity of a complex instance. Its parameters are the own attributes of `parts`, in their order.
Entity combine(const std::vector<const Entity*>& parts);

class Dictionary {
 public:
  // Refers to `declarations`, whose notation mim_entities.cpp describes.
  explicit Dictionary(std::string_view declarations);
  Dictionary(const Dictionary&) = delete;
  Dictionary& operator=(const Dictionary&) = delete;

  // By its name in any case, or by its short name. Null if there is none.
  [[nodiscard]] const Entity* find(std::string_view name) const;
  // For a name that the program itself spells.
  [[nodiscard]] const Entity& at(std::string_view name) const;
  [[nodiscard]] const std::deque<Entity>& entities() const { return entities_; }

  // Whether `entity`, or any of several joined by "+", is `supertype` or a subtype of it. False if unknown.
  [[nodiscard]] bool is_subtype(std::string_view entity, std::string_view supertype) const;

 private:
  struct Declaration;
  void declare(std::string_view names, const Declaration& declaration,
               std::unordered_map<const Entity*, Declaration>& pending);
  void define(const Entity& entity, std::unordered_map<const Entity*, Declaration>& pending);

  std::deque<Entity> entities_;
  std::deque<std::string> keywords_;
  std::unordered_map<std::string_view, Entity*> by_name_;
};

// The MIM entities of AP203, AP210, AP214, AP239 and AP242 that matter here, and those of AP239's ARM.
const Dictionary& mim_dictionary();
const Dictionary& arm_dictionary();

}  // namespace stepstore::part21
