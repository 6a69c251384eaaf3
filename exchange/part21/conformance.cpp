#include "exchange/part21/conformance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "store/base/suggest.hpp"

namespace stepstore::part21 {
namespace {

using Kind = Token::Kind;

constexpr unsigned bit(Kind kind) { return 1U << static_cast<unsigned>(kind); }

struct Form {
  std::string_view description;
  unsigned kinds;
};

// By Attribute::Type.
constexpr std::array<Form, 7> kForms{{
    {"a string", bit(Kind::string)},
    {"an integer", bit(Kind::integer)},
    {"a number", bit(Kind::real) | bit(Kind::integer)},
    {"an enumeration", bit(Kind::enumeration)},
    {"a typed value", bit(Kind::typed)},
    {"a reference or a typed value", bit(Kind::reference) | bit(Kind::typed)},
    {"a reference", bit(Kind::reference)},
}};

// By Token::Kind.
constexpr std::array<std::string_view, 11> kKindNames{"$",
                                                      "*",
                                                      "an integer",
                                                      "a real",
                                                      "a string",
                                                      "a binary",
                                                      "an enumeration",
                                                      "a reference",
                                                      "an external value",
                                                      "a list",
                                                      "a typed value"};

struct Misfit {
  std::string_view due;
  std::string_view found;
};

std::optional<Misfit> misfit_of_one(const Attribute& attribute, const Token& token) {
  const Form& form = kForms[static_cast<std::size_t>(attribute.type)];
  if (((form.kinds | bit(Kind::external)) & bit(token.kind)) != 0) return std::nullopt;
  return Misfit{form.description, kKindNames[static_cast<std::size_t>(token.kind)]};
}

std::optional<Misfit> misfit(const Entity& entity, const Attribute& attribute, const Token& token) {
  if (token.kind == Kind::unset && attribute.optional) return std::nullopt;
  // A complex instance may have entities that the dictionary lacks, and those may derive anything.
  if ((token.kind == Kind::derived && entity.complex) || entity.derives(attribute)) return std::nullopt;
  if (attribute.count == Attribute::Count::one || token.kind == Kind::external) {
    return misfit_of_one(attribute, token);
  }
  if (token.kind != Kind::list) return Misfit{"a list", kKindNames[static_cast<std::size_t>(token.kind)]};
  if (token.descendants == 0 && attribute.count == Attribute::Count::at_least_one) {
    return Misfit{"at least one member", "an empty list"};
  }
  for (const Token& member : Siblings(token.inside())) {
    if (const auto found = misfit_of_one(attribute, member)) return found;
  }
  return std::nullopt;
}

std::string complaint(const Attribute& attribute, std::string_view due, std::string_view found) {
  return fmt::format("{}.{} takes {}, and has {}", attribute.owner->name, attribute.name, due, found);
}

}  // namespace

void check_parameters(const Entity& entity, std::span<const Token> parameters, Place place,
                      Findings& findings) {
  std::size_t count = 0;
  for ([[maybe_unused]] const Token& token : Siblings(parameters)) ++count;
  if (count != entity.parameters.size()) {
    findings.add(kParameterCount, place,
                 fmt::format("{} takes {} parameters, and has {}; it is read as far as they fit", entity.name,
                             entity.parameters.size(), count));
    return;
  }
  auto due = entity.parameters.begin();
  for (const Token& token : Siblings(parameters)) {
    const Attribute& attribute = **due++;
    if (const auto found = misfit(entity, attribute, token)) {
      findings.add(kAttributeType, place, complaint(attribute, found->due, found->found));
    }
  }
}

void check_references(const Graph& graph, const std::function<bool(std::uint64_t, const Entity&)>& cannot_be,
                      Findings& findings) {
  const auto check = [&](const Node& node, const Attribute& attribute, const Parameter& parameter) {
    const auto number = parameter.reference();
    if (!number) return;
    const Instance target = graph.find(*number);
    const auto may_be = [&](const Entity* due) {
      return target ? target.is(due->name) : !cannot_be(*number, *due);
    };
    if (std::any_of(attribute.targets.begin(), attribute.targets.end(), may_be)) return;
    std::vector<std::string> names;
    names.reserve(attribute.targets.size());
    for (const Entity* due : attribute.targets) names.push_back(due->name);
    const std::string found = fmt::format("#{} ({})", *number, target ? target.entity().name : "geometry");
    findings.add(kAttributeType, {node.line, node.number}, complaint(attribute, alternatives(names), found));
  };
  for (const Node& node : graph.nodes()) {
    Instance(graph, node).each_reference([&](const Attribute& attribute, const Parameter& reference) {
      if (!attribute.targets.empty()) check(node, attribute, reference);
    });
  }
}

}  // namespace stepstore::part21
