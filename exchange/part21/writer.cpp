#include "exchange/part21/writer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exchange/part21/strings.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

// The same tables give the same bytes, so the header holds neither the time nor the name of the file.
constexpr std::string_view kHeader =
    "ISO-10303-21;\n"
    "HEADER;\n"
    "FILE_DESCRIPTION(({0}),'{1}');\n"
    "FILE_NAME('','1970-01-01T00:00:00Z',(''),(''),{2},{2},'');\n"
    "FILE_SCHEMA({3});\n"
    "ENDSEC;\n";

Argument fitted(const Attribute& attribute, const Argument& value) {
  if (value.written() != "$") {
    const bool lacks_list = attribute.count != Attribute::Count::one && !value.written().starts_with('(');
    return lacks_list ? Argument::list({value}) : value;
  }
  if (attribute.optional) return value;
  if (attribute.count == Attribute::Count::any_number) return Argument::list({});
  if (attribute.type != Attribute::Type::text)
    fail(ErrorCode::internal, "{}.{} needs a value", attribute.owner->name, attribute.name);
  return "";
}

}  // namespace

Argument::Argument(std::string_view text) : written_("'" + encode_string(text) + "'") {}

Argument::Argument(double real) {
  if (!std::isfinite(real)) fail(ErrorCode::invalid, "a Part 21 file cannot hold the number {}", real);
  written_ = ascii_upper(format_number(real));
  if (written_.find('.') == std::string::npos)
    written_.insert(std::min(written_.find('E'), written_.size()), ".");
}

Argument Argument::list(const std::vector<Argument>& members) {
  Argument list;
  for (const Argument& member : members)
    list.written_.append(list.written_.empty() ? "" : ",") += member.written_;
  list.written_ = "(" + list.written_ + ")";
  return list;
}

Argument Argument::enumeration(std::string_view name) {
  Argument value;
  value.written_ = "." + ascii_upper(name) + ".";
  return value;
}

Argument Argument::typed(std::string_view type, const Argument& value) {
  Argument typed;
  typed.written_ = ascii_upper(type) + "(" + value.written_ + ")";
  return typed;
}

ExchangeWriter::ExchangeWriter(Sink sink, const Dictionary& dictionary, const Header& header)
    : sink_(std::move(sink)), dictionary_(dictionary), several_schemas_(header.schemas.size() > 1) {
  sink_(fmt::format(kHeader, Argument(header.description).written(), several_schemas_ ? "3;1" : "2;1",
                    Argument(header.system).written(),
                    Argument::list({header.schemas.begin(), header.schemas.end()}).written()));
}

void ExchangeWriter::begin_section(std::string_view name, std::string_view schema) {
  if (in_section_) sink_("ENDSEC;\n");
  sink_(several_schemas_
            ? fmt::format("DATA({},({}));\n", Argument(name).written(), Argument(schema).written())
            : "DATA;\n");
  in_section_ = true;
  shared_.clear();
}

Ref ExchangeWriter::add(std::string_view entity, Arguments arguments) {
  return write(spell(entity, arguments));
}

Ref ExchangeWriter::share(std::string_view entity, Arguments arguments) {
  return write_once(spell(entity, arguments));
}

Ref ExchangeWriter::add_named(std::string_view entity, const NamedArguments& arguments) {
  return write(spell(entity, in_order(entity, arguments)));
}

Ref ExchangeWriter::share_named(std::string_view entity, const NamedArguments& arguments) {
  return write_once(spell(entity, in_order(entity, arguments)));
}

std::vector<Argument> ExchangeWriter::in_order(std::string_view name, const NamedArguments& arguments) {
  const Entity& entity = entity_named(name);
  std::vector<Argument> ordered;
  ordered.reserve(entity.parameters.size());
  auto unplaced =
      std::ranges::count_if(arguments, [](const NamedArgument& each) { return !each.attribute.empty(); });
  for (const Attribute* attribute : entity.parameters) {
    if (entity.derives(*attribute)) continue;
    const auto given = std::ranges::find_if(
        arguments, [&](const NamedArgument& each) { return attribute->is_named(each.attribute); });
    if (given != arguments.end()) --unplaced;
    ordered.push_back(fitted(*attribute, given == arguments.end() ? std::nullopt : given->value));
  }
  if (unplaced > 0) fail(ErrorCode::internal, "{} lacks an attribute that it was given", name);
  return ordered;
}

Ref ExchangeWriter::write_once(std::string body) {
  const auto [entry, added] = shared_.try_emplace(std::move(body));
  if (added) entry->second = write(entry->first);
  return entry->second;
}

void ExchangeWriter::finish() { sink_("ENDSEC;\nEND-ISO-10303-21;\n"); }

const Entity& ExchangeWriter::entity_named(std::string_view name) {
  if (name.find('+') == std::string_view::npos) return dictionary_.at(name);
  const auto [entry, added] = complex_entities_.try_emplace(std::string(name));
  if (!added) return entry->second;
  std::vector<const Entity*> parts;
  for (const std::string_view leaf : split(name, '+')) {
    const std::vector<const Entity*>& lineage = dictionary_.at(leaf).lineage;
    parts.insert(parts.end(), lineage.begin(), lineage.end());
  }
  std::sort(parts.begin(), parts.end(),
            [](const Entity* a, const Entity* b) { return ascii_upper(a->name) < ascii_upper(b->name); });
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  return entry->second = combine(parts);
}

std::string ExchangeWriter::spell(std::string_view name, std::span<const Argument> arguments) {
  const Entity& entity = entity_named(name);
  if (arguments.size() + entity.derived.size() != entity.parameters.size()) {
    fail(ErrorCode::internal, "{} cannot be written with {} parameters", name, arguments.size());
  }
  auto argument = arguments.begin();
  auto parameter = entity.parameters.begin();
  std::string text;
  const auto spell_record = [&](const Entity& record, std::size_t count) {
    text.append(ascii_upper(record.name)).push_back('(');
    for (std::size_t i = 0; i < count; ++i) {
      if (i > 0) text += ',';
      text += entity.derives(**parameter++) ? std::string_view("*") : (argument++)->written();
    }
    text += ')';
  };
  if (!entity.complex) {
    spell_record(entity, entity.parameters.size());
    return text;
  }
  for (const Entity* part : entity.supertypes) spell_record(*part, part->attributes.size());
  return "(" + text + ")";
}

Ref ExchangeWriter::write(std::string_view body) {
  sink_(fmt::format("#{}={};\n", ++last_.number, body));
  return last_;
}

}  // namespace stepstore::part21
