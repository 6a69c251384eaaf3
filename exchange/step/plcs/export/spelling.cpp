#include "exchange/step/plcs/export/spelling.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {

Ref Spelling::relate(const Relation& kind, const Words& words, const Argument& from, const Argument& to,
                     NamedArguments others) {
  others.insert(others.end(), {{kind.label[0], words.id},
                               {kind.label[1], words.name},
                               {kind.label[2], words.description},
                               {kind.from, from},
                               {kind.to, to}});
  return out.add_named(kind.entity, others);
}

Ref Spelling::add(const Relation& kind, const Words& words, const Argument& to, NamedArguments others) {
  return relate(kind, words, std::nullopt, to, std::move(others));
}

Ref Spelling::property(Ref owner, std::string_view name, const Text& description,
                       const std::vector<Ref>& items) {
  const Ref value = representation(name, items);
  const Ref property = add(mapping.property, {.name = std::string(name), .description = description}, owner);
  relate(mapping.value, {}, property, value);
  return property;
}

Ref Spelling::number(Ref owner, std::string_view name, const Text& description, double value) {
  return property(owner, name, description, {number_item(name, value, counting_unit(name))});
}

Ref Spelling::remark(Ref owner, std::string_view name, std::string_view text) {
  return property(owner, name, std::nullopt, {text_item(name, text)});
}

Ref Spelling::number_item(std::string_view name, double value, Ref unit) {
  return relate(as(mapping.number_item, mapping.measure), {}, plain_number(value), unit, {{"name", name}});
}

Ref Spelling::text_item(std::string_view name, std::string_view text) {
  return add(mapping.text_item, {.name = std::string(name)}, text);
}

void Spelling::classify(const Argument& items, std::string_view role_name, const Words& words) {
  const Ref assigned = assigned_class(words);
  relate(mapping.classification, {}, assigned, items, {{"role", role("classification_role", role_name)}});
}

Ref Spelling::count(double value) {
  const Relation& kind = mapping.measure;
  return out.share_named(kind.entity, {{kind.from, plain_number(value)}, {kind.to, counting_unit("each")}});
}

CivilTime civil_time(Millis instant) {
  namespace chrono = std::chrono;
  const chrono::sys_time<chrono::milliseconds> point{chrono::milliseconds(instant)};
  const chrono::sys_days midnight = chrono::floor<chrono::days>(point);
  const chrono::year_month_day day(midnight);
  const auto millis = static_cast<int>((point - midnight).count());
  return {static_cast<int>(day.year()),
          static_cast<int>(static_cast<unsigned>(day.month())),
          static_cast<int>(static_cast<unsigned>(day.day())),
          millis / 3'600'000,
          millis / 60'000 % 60,
          millis % 60'000 / 1000.0};
}

Address with_a_postal_field(Address address) {
  if (std::none_of(address.begin() + 1, address.end() - 1,
                   [](const Text& field) { return field.has_value(); }))
    address[1] = "";
  return address;
}

const UnitTerms& terms_of_unit(std::string_view symbol) {
  const auto terms = std::ranges::find(kUnitTerms, symbol, &UnitTerms::symbol);
  if (terms == kUnitTerms.end())
    fail(ErrorCode::format, "the store has a measure in the unknown unit {}", quote(symbol));
  return *terms;
}

std::string dimension_of_unit(std::string_view symbol) {
  return find_measure_unit(terms_of_unit(symbol).symbol)->dimension == Dimension::length ? "length"
                                                                                         : "plane_angle";
}

}  // namespace stepstore::part21
