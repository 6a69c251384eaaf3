#include "exchange/part21/graph.hpp"

#include <algorithm>
#include <charconv>
#include <memory>

#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

using Kind = Token::Kind;

template <typename Number>
std::optional<Number> read_number(const Token* token) {
  if (token == nullptr) return std::nullopt;
  const std::string_view text = token->text().substr(token->text().starts_with('+') ? 1 : 0);
  Number number{};
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc()) return std::nullopt;
  return number;
}

bool is_plain(std::string_view written) {
  return std::all_of(written.begin(), written.end(),
                     [](char each) { return each >= ' ' && each <= '~' && each != '\\' && each != '\''; });
}

}  // namespace

Parameter::operator bool() const {
  return token_ != nullptr && token_->kind != Kind::unset && token_->kind != Kind::derived;
}

const Token* Parameter::value(Kind kind) const {
  const Token* token = token_;
  while (token != nullptr && token->kind == Kind::typed && token->descendants > 0) ++token;
  return token != nullptr && token->kind == kind ? token : nullptr;
}

std::optional<std::string_view> Parameter::text() const {
  const Token* token = value(Kind::string);
  return token != nullptr ? std::optional(token->text()) : std::nullopt;
}

std::optional<double> Parameter::number() const {
  const Token* real = value(Kind::real);
  return read_number<double>(real != nullptr ? real : value(Kind::integer));
}

std::string Parameter::enumeration() const {
  const Token* token = value(Kind::enumeration);
  return token != nullptr ? ascii_upper(token->text()) : "";
}

std::optional<std::uint64_t> Parameter::reference() const {
  return read_number<std::uint64_t>(value(Kind::reference));
}

Instance Parameter::instance() const {
  const auto number = reference();
  return number ? graph_->find(*number) : Instance();
}

std::vector<Parameter> Parameter::members() const {
  std::vector<Parameter> found;
  if (const Token* list = value(Kind::list)) {
    for (const Token& member : Siblings(list->inside())) found.emplace_back(*graph_, member);
  }
  return found;
}

Parameter Instance::operator[](std::string_view attribute) const {
  if (node_ == nullptr) return {};
  auto due = node_->entity->parameters.begin();
  for (const Token& token : Siblings(node_->parameters)) {
    if (due == node_->entity->parameters.end()) break;
    if ((*due++)->is_named(attribute)) return {*graph_, token};
  }
  return {};
}

std::string_view Instance::text(std::string_view attribute) const {
  return (*this)[attribute].text().value_or("");
}

std::vector<Instance> Instance::follow_all(std::string_view attribute) const {
  std::vector<Instance> found;
  for (const Parameter& member : (*this)[attribute].members()) {
    if (const Instance instance = member.instance()) found.push_back(instance);
  }
  return found;
}

std::vector<Instance> Instance::users(std::string_view entity, std::string_view attribute) const {
  std::vector<Instance> found;
  if (node_ == nullptr) return found;
  for (std::span<const Graph::Use> uses = graph_->uses_of(node_->number); !uses.empty();) {
    const auto alike = std::ranges::equal_range(uses, uses.front().way, {}, &Graph::Use::way);
    const Graph::Way& way = graph_->ways_[uses.front().way];
    if (way.attribute->is_named(attribute) && way.entity->is(entity)) {
      for (const Graph::Use& use : alike) found.emplace_back(*graph_, graph_->nodes_[use.user]);
    }
    uses = uses.subspan(alike.size());
  }
  std::ranges::sort(found, {}, &Instance::number);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void Instance::each_reference(const std::function<void(const Attribute&, const Parameter&)>& visit) const {
  auto due = node_->entity->parameters.begin();
  for (const Token& parameter : Siblings(node_->parameters)) {
    if (due == node_->entity->parameters.end()) break;
    for (const Token& token : std::span(&parameter, parameter.descendants + 1U)) {
      if (token.kind == Kind::reference) visit(**due, {*graph_, token});
    }
    ++due;
  }
}

std::optional<std::uint32_t> Graph::index_of(std::uint64_t number) const {
  const auto found = std::ranges::lower_bound(numbers_, number);
  if (found == numbers_.end() || *found != number) return std::nullopt;
  return static_cast<Index>(found - numbers_.begin());
}

Instance Graph::find(std::uint64_t number) const {
  const auto index = index_of(number);
  return index ? Instance(*this, nodes_[*index]) : Instance();
}

std::vector<Instance> Graph::all(std::string_view entity) const {
  std::vector<Index> indexes;
  for (const auto& [each, more] : by_entity_) {
    if (each->is(entity)) indexes.insert(indexes.end(), more.begin(), more.end());
  }
  std::ranges::sort(indexes);
  std::vector<Instance> found;
  found.reserve(indexes.size());
  for (const Index index : indexes) found.emplace_back(*this, nodes_[index]);
  return found;
}

std::span<const Graph::Use> Graph::uses_of(std::uint64_t number) const {
  return std::ranges::equal_range(uses_, index_of(number).value(), {}, &Use::target);
}

const Entity& Graph::complex_entity(const std::string& name, const std::vector<const Entity*>& parts) {
  const auto [entry, added] = complex_entities_.try_emplace(name);
  if (added) {
    entry->second = combine(parts);
    entry->second.name = name;
  }
  return entry->second;
}

std::string_view Graph::keep(std::string_view text) {
  if (text.empty()) return "";
  char* copy = static_cast<char*>(arena_.allocate(text.size(), 1));
  return {copy, text.copy(copy, text.size())};
}

void Graph::add(Place place, const Entity& entity, std::span<const Token> parameters) {
  Token* first = std::pmr::polymorphic_allocator<Token>(&arena_).allocate(parameters.size());
  const std::span<Token> copies(first, std::uninitialized_copy(parameters.begin(), parameters.end(), first));
  // Nothing reads the keyword of a typed value, or the bracket of a list.
  for (Token& token : copies) token.set_text(token.descendants == 0 ? keep(token.text()) : "");
  nodes_.push_back({*place.instance, place.line, &entity, copies});
}

void Graph::seal(const std::function<std::string(std::string_view, Place)>& decode) {
  if (!std::ranges::is_sorted(nodes_, {}, &Node::number)) std::ranges::sort(nodes_, {}, &Node::number);
  numbers_.reserve(nodes_.size());
  std::size_t references = 0;
  for (const Node& node : nodes_) {
    by_entity_[node.entity].push_back(static_cast<Index>(numbers_.size()));
    numbers_.push_back(node.number);
    for (Token& token : node.parameters) {
      references += token.kind == Kind::reference ? 1 : 0;
      if (token.kind == Kind::string && !is_plain(token.text()))
        token.set_text(keep(decode(token.text(), {node.line, node.number})));
    }
  }
  uses_.reserve(references);
  for (const auto& [entity, users] : by_entity_) {
    const auto first_way = static_cast<Index>(ways_.size());
    for (const Attribute* attribute : entity->parameters) ways_.push_back({entity, attribute});
    for (const Index user : users) note_uses_by(user, first_way);
  }
  std::sort(uses_.begin(), uses_.end());
}

// The ways of its entity are the last ones so far.
void Graph::note_uses_by(Index user, Index first_way) {
  Index way = first_way;
  for (const Token& parameter : Siblings(nodes_[user].parameters)) {
    if (way == ways_.size()) break;
    for (const Token& token : std::span(&parameter, parameter.descendants + 1)) {
      if (token.kind != Kind::reference) continue;
      if (const auto target = index_of(*read_number<std::uint64_t>(&token)))
        uses_.push_back({*target, way, user});
    }
    ++way;
  }
}

}  // namespace stepstore::part21
