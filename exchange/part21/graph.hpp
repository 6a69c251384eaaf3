#pragma once

#include <compare>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory_resource>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "exchange/part21/packed.hpp"
#include "exchange/part21/statement.hpp"
#include "store/dictionary/dictionary.hpp"

// Instances in memory. Whatever is missing, unread or of the wrong type comes back empty, so a mapping can
// follow a whole path, as `view.follow("formation").follow("of_product").text("id")`, and test only its end.
namespace stepstore::part21 {

class Graph;
class Instance;

struct Node {
  std::uint64_t number;
  std::uint64_t line;
  const Entity* entity;
  Packed parameters;
};

// The value of one attribute. A typed value, as LENGTH_MEASURE(2.), reads as what is inside it.
class Parameter {
 public:
  Parameter() = default;
  Parameter(const Graph& graph, Packed packed) : graph_(&graph), packed_(packed) {}

  // False for `$`, for `*`, and for an attribute that the instance lacks.
  explicit operator bool() const;

  [[nodiscard]] std::optional<std::string_view> text() const;
  [[nodiscard]] std::optional<double> number() const;
  // In upper case and without its dots.
  [[nodiscard]] std::string enumeration() const;
  // The number that it refers to, whether or not the graph holds that instance.
  [[nodiscard]] std::optional<std::uint64_t> reference() const;
  [[nodiscard]] Instance instance() const;
  [[nodiscard]] std::vector<Parameter> members() const;

 private:
  [[nodiscard]] Packed value(Token::Kind kind) const;

  const Graph* graph_ = nullptr;
  Packed packed_;
};

class Instance {
 public:
  Instance() = default;
  Instance(const Graph& graph, const Node& node) : graph_(&graph), node_(&node) {}

  explicit operator bool() const { return node_ != nullptr; }
  bool operator==(const Instance& other) const { return node_ == other.node_; }

  // These three need an instance that is not empty.
  [[nodiscard]] std::uint64_t number() const { return node_->number; }
  [[nodiscard]] Place place() const { return {node_->line, node_->number}; }
  [[nodiscard]] const Entity& entity() const { return *node_->entity; }

  // Whether it is an instance of that entity or of a subtype.
  [[nodiscard]] bool is(std::string_view entity) const {
    return node_ != nullptr && node_->entity->is(entity);
  }

  // An attribute is named alone, or as "group.name" where several supertypes have one of that name.
  Parameter operator[](std::string_view attribute) const;
  [[nodiscard]] std::string_view text(std::string_view attribute) const;
  [[nodiscard]] Instance follow(std::string_view attribute) const { return (*this)[attribute].instance(); }
  // The members of an aggregate that the graph holds.
  [[nodiscard]] std::vector<Instance> follow_all(std::string_view attribute) const;
  // The instances of `entity` whose `attribute` is or includes this one, by number.
  [[nodiscard]] std::vector<Instance> users(std::string_view entity, std::string_view attribute) const;
  // Every reference among its parameters, however deep in a list.
  void each_reference(const std::function<void(const Attribute&, const Parameter&)>& visit) const;

 private:
  const Graph* graph_ = nullptr;
  const Node* node_ = nullptr;
};

// Instances and parameters refer to their graph, which therefore never moves.
class Graph {
 public:
  Graph() = default;
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  [[nodiscard]] Instance find(std::uint64_t number) const;
  // With those of its subtypes, by number.
  [[nodiscard]] std::vector<Instance> all(std::string_view entity) const;
  [[nodiscard]] const std::deque<Node>& nodes() const { return nodes_; }
  // Its place among the nodes.
  [[nodiscard]] std::optional<std::uint32_t> index_of(std::uint64_t number) const;

  // The strings that have an escape or a byte beyond ASCII, in the order of the file.
  struct Decoded {
    std::string text;
    Place place;
  };
  [[nodiscard]] const std::deque<Decoded>& decoded_strings() const { return decoded_; }

  // For the reader, which adds every instance and then seals the graph.
  const Entity& complex_entity(const std::string& name, const std::vector<const Entity*>& parts);
  void add(Place place, const Entity& entity, std::span<const Token> parameters);
  void seal(const std::function<std::string(std::string_view written, Place place)>& decode);

 private:
  friend class Instance;
  using Index = std::uint32_t;  // into nodes_ or ways_
  // How one instance refers to another.
  struct Way {
    const Entity* entity;
    const Attribute* attribute;
  };
  // In this order, a search passes over all uses of another way at once. A unit of measure may have millions.
  struct Use {
    Index target;
    Index way;
    Index user;
    auto operator<=>(const Use&) const = default;
  };

  void note_uses_by(Index user, Index first_way);
  [[nodiscard]] std::span<const Use> uses_of(std::uint64_t number) const;

  std::pmr::monotonic_buffer_resource arena_;
  std::unordered_map<std::string, Entity> complex_entities_;
  std::deque<Node> nodes_;
  std::deque<Decoded> decoded_;
  std::string packing_;                 // the instance that is being added
  std::vector<std::uint64_t> numbers_;  // of the nodes, side by side for a fast search
  std::unordered_map<const Entity*, std::vector<Index>> by_entity_;
  std::vector<Way> ways_;
  std::vector<Use> uses_;  // in order
};

}  // namespace stepstore::part21
