#include "query/arguments/assignments.hpp"

#include <algorithm>
#include <set>

#include "query/arguments/things.hpp"
#include "query/syntax/guesses.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using TermForm = syntax::Term::Form;

template <typename Read>
auto read_optional(const syntax::Literal* literal, Read read) {
  return literal == nullptr ? std::nullopt : std::optional(read(*literal));
}

std::string hint_for_field(Context& context, const Kind* kind, const std::string& field,
                           const std::vector<std::string_view>& allowed) {
  std::string nearest = suggest(field, {allowed.begin(), allowed.end()});
  if (kind == nullptr || kind->properties == nullptr) return nearest;
  if (kind->name == "task") {
    const std::string calendar = syntax::guess_at_interval(field);
    return calendar.empty() ? nearest : calendar;
  }
  const bool is_meter =
      field == "hours" || field == "cycles" ||
      std::ranges::count(context.db().texts(context.kind("unit").attribute("used")->arguments), field) > 0;
  if (is_meter)
    return fmt::format("a meter is read with record, as in: record E1 with {} = 1200 at 2025-03-01", field);
  if (kind->name == "unit" && field == "status")
    return R"(write mark, as in: mark E1 as "scrapped" at 2025-03-01)";
  Suggestions similar(field);
  for (const std::string_view name : allowed) similar.consider(name);
  if (similar.best() || kind->attribute(field) != nullptr || kind->step(field) != nullptr) return nearest;
  return fmt::format("{}; for a field of your own, first write: add property {}", nearest, field);
}

}  // namespace

Assignments::Assignments(Context& context, std::span<const syntax::Assignment> all)
    : context_(&context), all_(all) {
  std::set<std::string_view> seen;
  for (const syntax::Assignment& assignment : all) {
    if (!seen.insert(assignment.field.text).second)
      fail_at(assignment.field.span, ErrorCode::invalid, "{} is given twice", assignment.field.text);
  }
}

void Assignments::allow(const std::vector<std::string_view>& fields, const Kind* kind) const {
  for (const auto& [field, term] : all_) {
    if (std::ranges::count(fields, field.text) > 0) continue;
    throw Error(ErrorCode::name, fmt::format("{} cannot be set here", quote(field.text)),
                hint_for_field(*context_, kind, field.text, fields), field.span);
  }
}

const syntax::Term* Assignments::term(std::string_view field) const {
  const auto found =
      std::ranges::find_if(all_, [&](const syntax::Assignment& given) { return given.field.text == field; });
  return found == all_.end() ? nullptr : &found->term;
}

bool Assignments::is_set(std::string_view field) const {
  return has(field) && term(field)->form == TermForm::set;
}

const syntax::Literal* Assignments::literal(std::string_view field) const {
  const syntax::Term* given = term(field);
  if (given == nullptr) return nullptr;
  if (given->form == TermForm::call || given->items.size() != 1 || given->items.front().size() != 1) {
    fail_at(given->span, ErrorCode::invalid, "{} takes one value", field);
  }
  const syntax::Literal& literal = given->items.front().front();
  return context_->is_null(literal) ? nullptr : &literal;
}

void Assignments::fail_missing(std::string_view field) const {
  if (has(field)) fail_at(term(field)->span, ErrorCode::invalid, "{} cannot be null", field);
  fail(ErrorCode::invalid, "{} must be given", field);
}

Text Assignments::text(std::string_view field) const {
  return read_optional(literal(field), [&](const auto& value) { return context_->text(value); });
}

std::optional<bool> Assignments::boolean(std::string_view field) const {
  return read_optional(literal(field), [&](const auto& value) { return context_->boolean(value, field); });
}

std::optional<std::int64_t> Assignments::whole_number(std::string_view field) const {
  return read_optional(literal(field),
                       [&](const auto& value) { return context_->whole_number(value, field); });
}

std::optional<double> Assignments::number(std::string_view field, std::string_view unit) const {
  return read_optional(literal(field),
                       [&](const auto& value) { return context_->number(value, unit, field); });
}

std::optional<Quantity> Assignments::quantity(std::string_view field, std::string_view unit) const {
  return read_optional(literal(field), [&](const auto& value) {
    return blame(value.span, [&] { return context_->quantity(value, field).with_default_unit(unit, field); });
  });
}

std::optional<Millis> Assignments::instant(std::string_view field) const {
  return read_optional(literal(field), [&](const auto& value) { return context_->instant(value); });
}

std::span<const std::vector<syntax::Literal>> Assignments::tuples(std::string_view field, std::size_t size,
                                                                  std::string_view example) const {
  const syntax::Term* given = term(field);
  if (given == nullptr || (given->form == TermForm::literal && literal(field) == nullptr)) return {};
  const auto fits = [&](const std::vector<syntax::Literal>& item) { return item.size() == size; };
  if (given->form == TermForm::call || given->form == TermForm::set ||
      !std::ranges::all_of(given->items, fits)) {
    fail_at(given->span, ErrorCode::invalid, "{} takes a list such as {}", field, example);
  }
  return given->items;
}

std::vector<std::string> Assignments::texts(std::string_view field) const {
  std::vector<std::string> texts;
  for (const auto& item : tuples(field, 1, R"(("a", "b"))")) texts.push_back(context_->text(item.front()));
  return texts;
}

std::vector<Key> Assignments::things(std::string_view field, std::string_view kind) const {
  if (is_set(field)) return things_of_kind(*context_, *term(field)->set, context_->kind(kind));
  std::vector<Key> keys;
  for (const auto& item : tuples(field, 1, R"(("a", "b"))"))
    keys.push_back(thing_named(*context_, item.front(), context_->kind(kind)));
  return keys;
}

std::optional<Key> Assignments::thing(std::string_view field, std::string_view kind) const {
  if (is_set(field)) return only_thing(*context_, *term(field)->set, context_->kind(kind));
  return read_optional(literal(field),
                       [&](const auto& name) { return thing_named(*context_, name, context_->kind(kind)); });
}

}  // namespace stepstore
