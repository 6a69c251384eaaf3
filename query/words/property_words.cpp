#include "query/words/property_words.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "query/sql/context.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/documents/documents.hpp"
#include "store/model/documents/module.hpp"
#include "store/model/products/products.hpp"
#include "store/model/properties/module.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore {
namespace {

struct Holder {
  std::string_view kind;
  ItemKind item;
  // Where two kinds share a table: which attachments `$` are of this one.
  std::string_view only = {};
};

constexpr std::array<Holder, 7> kHolders{{
    {"part", ItemKind::product, "(SELECT kind FROM product WHERE key = $.product) = 'part'"},
    {"unit", ItemKind::product, "(SELECT kind FROM product WHERE key = $.product) = 'unit'"},
    {"slot", ItemKind::slot, "$.slot IS NOT NULL"},
    {"installation", ItemKind::stay, "$.stay IS NOT NULL"},
    {"move", ItemKind::move, "$.move IS NOT NULL"},
    {"location", ItemKind::location, "$.location IS NOT NULL"},
    {"job", ItemKind::job, "$.job IS NOT NULL"},
}};

// In the order of PropertyType.
constexpr std::array kValueTypes{Type::text, Type::real, Type::instant, Type::boolean};
constexpr std::array<std::string_view, 4> kTypeChoices{"text", "number", "date", "boolean"};

void declared_properties(Database& db, const Kind& kind, Properties& found) {
  const std::string_view owner = table_of(item_kind_of(kind).value()).column;
  for (const Property& property : all_properties(db)) {
    const PropertyTypeName& type = names_of(property.type);
    found.attributes.push_back({
        .name = found.keep(property.name),
        .type = kValueTypes.at(static_cast<std::size_t>(property.type)),
        .sql =
            found.keep(fmt::format("(SELECT {} FROM property_definition WHERE {} = $.key AND property = {})",
                                   type.column, owner, property.key)),
        .help =
            found.keep(property.description.value_or(fmt::format("a {} property of this store", type.name))),
        .unit = found.keep(property.unit.value_or("")),
        // The value is spelled as the index value_by_property has it.
        .holders = found.keep(fmt::format(
            "(SELECT {0} AS key, coalesce(text_value, number_value, value_date, boolean_value) AS value "
            "FROM property_definition WHERE property = {1} AND +{0} IS NOT NULL AND {2} IS NOT NULL)",
            owner, property.key, type.column)),
    });
  }
}

Cell value_given(const Assignments& fields, const Property& property) {
  switch (property.type) {
    case PropertyType::text:
      return fields.text(property.name);
    case PropertyType::number:
      return fields.number(property.name, property.unit.value_or(""));
    case PropertyType::date:
      return fields.instant(property.name);
    case PropertyType::boolean:
      return fields.boolean(property.name);
  }
  return {};
}

void update_property(Writer& writer, Key key, const Assignments& fields) {
  Property property = read_property(writer.db(), key);
  if (fields.has("name")) property.name = fields.required(fields.text("name"), "name");
  if (fields.has("unit")) property.unit = fields.text("unit");
  if (fields.has("type")) {
    property.type =
        fields.blamed("type", [&] { return property_type(fields.required(fields.text("type"), "type")); });
  }
  redefine_property(writer, property);
}

Kind property_kind() {
  return {
      .name = "property",
      .plural = "properties",
      .help =
          "a field that this store has declared, for parts, units, slots, installations, moves and locations",
      .table = kProperties,
      .naming = &property_naming(),
      .label = "name",
      .columns = {"name", "type", "unit"},
      .order = {"name"},
      .attributes = {{.name = "name", .sql = "$.name", .help = "the field's name", .ignores_case = true},
                     choice_attribute("type", "$.value_type", "what its values are", kTypeChoices),
                     {"unit", Type::text, "$.unit", "what a number is measured in"},
                     text_column("$.description", "free text, which completion shows")},
      .settable = {"name", "type", "unit"},
      .update = update_property,
      .erasure = own_row,
  };
}

Kind document_kind() {
  return {
      .name = "document",
      .plural = "documents",
      .help = "a file that is kept whole, such as a certificate, or a reference to one",
      .table = kDocuments,
      .naming = &document_naming(),
      .label = "name",
      .columns = {"name", "category", "bytes", "sha256"},
      .order = {"name", "sha256"},
      .attributes = {{"name", Type::text, "$.name", "the name of its file, unless it was given another"},
                     {.name = "category",
                      .sql = "$.kind",
                      .help = "what sort of document it is",
                      .ignores_case = true,
                      .column = "kind"},
                     {"bytes", Type::integer, "$.bytes", "its size"},
                     {"sha256", Type::text, "$.sha256", "the digest of its bytes"},
                     {"kept", Type::boolean, "EXISTS (SELECT 1 FROM document_file WHERE key = $.key)",
                      "whether its bytes are in the store; a STEP file gives only references"},
                     {"id", Type::text, "$.id", "its number, if a STEP file gave one"},
                     text_column("$.description", "free text")},
      .settable = {"name"},
      .update =
          [](Writer& writer, Key document, const Assignments& fields) {
            if (!fields.has("name")) return;
            const std::string name = fields.required(fields.text("name"), "name");
            require_id(name, "document");
            writer.update(kDocuments, document, {{"name", name}});
          },
      .erasure = own_row,
  };
}

}  // namespace

std::optional<ItemKind> item_kind_of(const Kind& kind) {
  const auto* holder = std::ranges::find(kHolders, kind.name, &Holder::kind);
  return holder == kHolders.end() ? std::nullopt : std::optional(holder->item);
}

std::vector<std::string_view> with_properties(Context& context, const Kind& kind,
                                              std::vector<std::string_view> fields) {
  for (const Attribute& property : context.properties(kind)) fields.push_back(property.name);
  return fields;
}

void give_properties(Writer& writer, std::string_view kind_name, Key thing, const Assignments& fields) {
  const Kind& kind = fields.context().kind(kind_name);
  if (kind.properties != declared_properties) return;
  for (const syntax::Assignment& given : fields.all()) {
    if (is_built_in_field(given.field.text)) continue;
    if (const std::optional<Property> property = find_property(writer.db(), given.field.text))
      set_property(writer, {item_kind_of(kind).value(), thing}, *property, value_given(fields, *property));
  }
}

void add_property_words(Vocabulary& words) {
  Kind document = document_kind();
  for (const Holder& holder : kHolders) {
    Kind& kind = words.kind(holder.kind);
    if (holder.item != ItemKind::job) kind.properties = declared_properties;
    const Hop to_holder{kAttachments, "assigned_document", table_of(holder.item).column, holder.only};
    kind.steps.push_back({"documents", "document", reversed(to_holder), Count::many, "those attached to it"});
    document.steps.push_back(
        {kind.plural, kind.name, to_holder, Count::many, "those that it is attached to"});
    words.prepositions.push_back({"document", "of", kind.name, to_holder, "attached to it"});
  }
  words.kinds.push_back(std::move(document));
  words.kinds.push_back(property_kind());
}

}  // namespace stepstore
