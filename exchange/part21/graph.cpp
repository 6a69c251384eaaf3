#include "exchange/part21/graph.hpp"

#include <algorithm>
#include <charconv>

#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

using Kind = Token::Kind;

template <typename Visit>
void each_reference_in(Packed parameter, const Visit& visit) {
  if (parameter.kind() == Kind::reference) visit(parameter);
  if (parameter.kind() != Kind::list && parameter.kind() != Kind::typed) return;
  for (const Packed member : parameter) each_reference_in(member, visit);
}

// Calls `visit(position, reference)`, with the position of the parameter that holds it.
template <typename Visit>
void each_reference_of(const Node& node, const Visit& visit) {
  std::uint32_t position = 0;
  for (const Packed parameter : node.parameters) {
    if (position == node.entity->parameters.size()) break;
    each_reference_in(parameter, [&](Packed reference) { visit(position, reference); });
    ++position;
  }
}

}  // namespace

Parameter::operator bool() const {
  return packed_ && packed_.kind() != Kind::unset && packed_.kind() != Kind::derived;
}

Packed Parameter::value(Kind kind) const {
  Packed inner = packed_;
  while (inner && inner.kind() == Kind::typed && !inner.content().empty()) inner = inner.begin();
  return inner && inner.kind() == kind ? inner : Packed();
}

std::optional<std::string_view> Parameter::text() const {
  const Packed string = value(Kind::string);
  if (!string) return std::nullopt;
  if (string.is_aside()) return graph_->decoded_strings()[string.number()].text;
  return string.content();
}

std::optional<double> Parameter::number() const {
  const Packed real = value(Kind::real);
  const Packed written = real ? real : value(Kind::integer);
  if (!written) return std::nullopt;
  const std::string_view text = written.content().substr(written.content().starts_with('+') ? 1 : 0);
  double number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc()) return std::nullopt;
  return number;
}

std::string Parameter::enumeration() const {
  const Packed word = value(Kind::enumeration);
  return word ? ascii_upper(word.content()) : "";
}

std::optional<std::uint64_t> Parameter::reference() const {
  const Packed reference = value(Kind::reference);
  return reference ? std::optional(reference.number()) : std::nullopt;
}

Instance Parameter::instance() const {
  const auto number = reference();
  return number ? graph_->find(*number) : Instance();
}

std::vector<Parameter> Parameter::members() const {
  std::vector<Parameter> found;
  if (const Packed list = value(Kind::list)) {
    for (const Packed member : list) found.emplace_back(*graph_, member);
  }
  return found;
}

Parameter Instance::operator[](std::string_view attribute) const {
  if (node_ == nullptr) return {};
  auto due = node_->entity->parameters.begin();
  for (const Packed parameter : node_->parameters) {
    if (due == node_->entity->parameters.end()) break;
    if ((*due++)->is_named(attribute)) return {*graph_, parameter};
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
  each_reference_of(*node_, [&](std::uint32_t position, Packed reference) {
    visit(*node_->entity->parameters[position], {*graph_, reference});
  });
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

void Graph::add(Place place, const Entity& entity, std::span<const Token> parameters) {
  const auto set_aside = [&](std::string_view written) {
    decoded_.push_back({std::string(written), place});
    return decoded_.size() - 1;
  };
  packing_.clear();
  Packed::pack(parameters, set_aside, packing_);
  char* bytes = static_cast<char*>(arena_.allocate(packing_.size(), 1));
  packing_.copy(bytes, packing_.size());
  nodes_.push_back({*place.instance, place.line, &entity, Packed(bytes)});
}

void Graph::seal(const std::function<std::string(std::string_view, Place)>& decode) {
  for (Decoded& each : decoded_) each.text = decode(each.text, each.place);
  if (!std::ranges::is_sorted(nodes_, {}, &Node::number)) std::ranges::sort(nodes_, {}, &Node::number);
  numbers_.reserve(nodes_.size());
  std::size_t references = 0;
  for (const Node& node : nodes_) {
    by_entity_[node.entity].push_back(static_cast<Index>(numbers_.size()));
    numbers_.push_back(node.number);
    each_reference_of(node, [&](std::uint32_t, Packed) { ++references; });
  }
  uses_.reserve(references);
  for (const auto& [entity, users] : by_entity_) {
    const auto first_way = static_cast<Index>(ways_.size());
    for (const Attribute* attribute : entity->parameters) ways_.push_back({entity, attribute});
    for (const Index user : users) note_uses_by(user, first_way);
  }
  std::sort(uses_.begin(), uses_.end());
}

void Graph::note_uses_by(Index user, Index first_way) {
  each_reference_of(nodes_[user], [&](Index position, Packed reference) {
    if (const auto target = index_of(reference.number()))
      uses_.push_back({*target, first_way + position, user});
  });
}

}  // namespace stepstore::part21
