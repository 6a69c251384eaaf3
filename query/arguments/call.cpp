#include "query/arguments/call.hpp"

namespace stepstore {

const syntax::Argument* Call::find(std::string_view label) const {
  const syntax::Argument* found = nullptr;
  for (const syntax::Argument& argument : arguments_) {
    if (argument.label == label && (found == nullptr || !argument.type.empty())) found = &argument;
  }
  return found;
}

const syntax::Argument& Call::argument(std::string_view label) const {
  if (const syntax::Argument* found = find(label)) return *found;
  fail(ErrorCode::internal, "the statement has no {}", label);
}

std::string Call::text(std::string_view label) const {
  return context_.text(std::get<syntax::Literal>(argument(label).value));
}

Text Call::optional_text(std::string_view label) const {
  if (!has(label) || context_.is_null(std::get<syntax::Literal>(argument(label).value))) return std::nullopt;
  return text(label);
}

Millis Call::time(std::string_view label) const {
  return has(label) ? context_.instant(std::get<syntax::Literal>(argument(label).value)) : context_.now();
}

Key Call::thing(std::string_view label) {
  const syntax::Argument& given = argument(label);
  const Kind& kind = context_.kind(given.type);
  const auto* set = std::get_if<syntax::Set>(&given.value);
  return set != nullptr ? only_thing(context_, *set, kind)
                        : thing_named(context_, std::get<syntax::Literal>(given.value), kind);
}

std::optional<Key> Call::optional_thing(std::string_view label) {
  return has(label) ? std::optional(thing(label)) : std::nullopt;
}

std::vector<Key> Call::things(std::string_view label) {
  const syntax::Argument& given = argument(label);
  const auto* set = std::get_if<syntax::Set>(&given.value);
  return set != nullptr ? things_of_kind(context_, *set, context_.kind(given.type))
                        : std::vector{thing(label)};
}

const syntax::Set& Call::set(std::string_view label) const {
  return std::get<syntax::Set>(argument(label).value);
}

const syntax::Question& Call::question() const {
  return std::get<syntax::Question>(argument("question").value);
}

Assignments Call::fields(std::string_view label) const {
  if (!has(label)) return {context_, {}};
  return {context_, std::get<std::vector<syntax::Assignment>>(argument(label).value)};
}

}  // namespace stepstore
