#include "query/arguments/call.hpp"

#include "query/sql/notices.hpp"
#include "query/sql/sets.hpp"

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
  if (!has(label)) return context_.now();
  const Millis instant = context_.instant(std::get<syntax::Literal>(argument(label).value));
  if (context_.changing()) note_odd_date(context_, instant, label == "until" || has("plan"));
  return instant;
}

// A set is of now even in a change that is dated otherwise.
void Call::note_if_different_then(const syntax::Set& set, const std::vector<Key>& keys) {
  const syntax::Argument* dated = has("time") ? find("time") : find("from");
  const auto* date = dated != nullptr ? std::get_if<syntax::Literal>(&dated->value) : nullptr;
  if (!context_.changing() || date == nullptr || time_of(set) != nullptr) return;
  Context aside = context_.aside();
  if (list_things(aside, at_time(set, {syntax::Time::Form::at, {*date}, {}})).keys == keys) return;
  const std::string_view when = context_.source(date->span);
  const Span last_bracket{set.span.end - 1, set.span.end};
  report(fmt::format("the set is of now, and at {} it was different; for the things of that time, write: {}",
                     when, context_.reworded(last_bracket, fmt::format(" at {})", when))));
}

Key Call::thing(std::string_view label) {
  const syntax::Argument& given = argument(label);
  const Kind& kind = context_.kind(given.type);
  const auto* set = std::get_if<syntax::Set>(&given.value);
  if (set == nullptr) return thing_named(context_, std::get<syntax::Literal>(given.value), kind);
  const Key thing = only_thing(context_, *set, kind);
  note_if_different_then(*set, {thing});
  return thing;
}

std::optional<Key> Call::optional_thing(std::string_view label) {
  return has(label) ? std::optional(thing(label)) : std::nullopt;
}

std::vector<Key> Call::things(std::string_view label) {
  const syntax::Argument& given = argument(label);
  const auto* set = std::get_if<syntax::Set>(&given.value);
  if (set == nullptr) return {thing(label)};
  std::vector<Key> things = things_of_kind(context_, *set, context_.kind(given.type));
  note_if_different_then(*set, things);
  return things;
}

const ParsedStatement& Call::statement() const {
  return *std::get<std::shared_ptr<const ParsedStatement>>(argument("statement").value);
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
