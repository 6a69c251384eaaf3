#include "store/model/properties/properties.hpp"

#include "exchange/step/plcs/export/tables.hpp"
#include "store/base/text.hpp"
#include "store/model/products/units.hpp"

// Properties and documents, which come last since any thing may have them.
namespace stepstore::part21 {
namespace {

// The item that a row has in one of its columns from `first` on, which are in the order of ItemKind.
ItemRef item_at(const Rows& row, int first) {
  int column = first;
  while (row.is_null(column)) ++column;
  return {static_cast<ItemKind>(column - first), row.integer(column)};
}

Ref instance_of(Export& file, ItemRef item) { return file.written[table_of(item.kind).table](item.key); }

// AP239 gives properties to views and to their relationships only.
std::optional<Ref> holder_of_properties(Export& file, ItemRef item) {
  if (item.kind == ItemKind::stay) return instance_of(file, item);
  if (item.kind != ItemKind::product && item.kind != ItemKind::slot) return std::nullopt;
  const auto own = file.views().find(item.key);
  return own ? own : file.views().find(unit_view(file.db, item.key));
}

std::string in_words(const Rows& row, int column, PropertyType type) {
  switch (type) {
    case PropertyType::number:
      return format_number(row.real(column));
    case PropertyType::date:
      return format_instant(row.integer(column));
    case PropertyType::boolean:
      return row.integer(column) != 0 ? "true" : "false";
    default:
      return row.text(column);
  }
}

void write_values(Export& file, const stepstore::Property& property, Ref declaration) {
  Spelling& out = file.out;
  Rows rows = file.db.query(concat({"SELECT ", names_of(property.type).column,
                                    ", product, slot, stay, move, location FROM property_definition WHERE "
                                    "property = ?1 ORDER BY key"}),
                            {property.key});
  while (rows.next()) {
    if (rows.is_null(0)) continue;
    const ItemRef item = item_at(rows, 1);
    const std::string words = in_words(rows, 0, property.type);
    const auto holder = holder_of_properties(file, item);
    if (!holder) {
      file.out.classify(instance_of(file, item), kValueOfProperty,
                        {.name = words, .description = property.name});
      continue;
    }
    const Ref value = property.type == PropertyType::number
                          ? write_measure(out, Spelling::as(out.mapping.number_item, out.mapping.measure),
                                          rows.real(0), property.unit, {{"name", property.name}})
                          : out.text_item(property.name, words);
    const Ref written = out.property(*holder, property.name, std::string(kDeclaredProperty), {value});
    if (out.model == Model::mim)
      out.out.add("general_property_association", {"", std::nullopt, declaration, written});
  }
}

void identify(Export& file, Ref item, std::string_view role, const Text& text) {
  if (text)
    file.out.relate(file.out.mapping.identification, {}, text, item,
                    {{"role", file.out.role("identification_role", role)}});
}

// From a row's id, name, description, kind, sha256 and bytes.
Ref write_document(Export& file, const Rows& row) {
  ExchangeWriter& out = file.out.out;
  const Words words = words_at(row, 0);
  Ref document;
  if (file.out.model == Model::arm) {
    document = out.add("digital_file", {required(words.id), std::nullopt, row.optional_text(3)});
    identify(file, document, kDocumentName, words.name);
    identify(file, document, kDocumentDescription, words.description);
  } else {
    const Ref kind = out.share("document_type", {row.text(3)});
    if (row.is_null(4))
      return out.add("document", {required(words.id), required(words.name), words.description, kind});
    document = out.add("document_file",
                       {required(words.id), required(words.name), words.description, kind, "", std::nullopt});
    out.add("document_representation_type", {"digital", document});
  }
  identify(file, document, kDigest, row.optional_text(4));
  identify(file, document, kByteCount, row.optional_text(5));
  return document;
}

}  // namespace

void export_properties(Export& file) {
  for (const stepstore::Property& property : all_properties(file.db)) {
    const Ref declaration = file.out.add(file.out.mapping.declaration,
                                         {property.name, property.name, property.description}, std::nullopt);
    file.out.classify(declaration, kTypeOfProperty, {.name = std::string(names_of(property.type).name)});
    if (property.unit) file.out.classify(declaration, kUnitOfProperty, {.name = property.unit});
    write_values(file, property, declaration);
  }
}

void export_documents(Export& file) {
  Rows documents = file.db.query(
      "SELECT id, name, description, kind, sha256, bytes, key FROM document ORDER BY name, key");
  while (documents.next()) {
    const Ref document = write_document(file, documents);
    Rows rows =
        file.db.query(R"(SELECT product, slot, stay, move, location, job FROM applied_document_reference
                                 WHERE assigned_document = ?1 ORDER BY key)",
                      {documents.integer(6)});
    while (rows.next())
      file.out.relate(file.out.mapping.documenting, {}, document, instance_of(file, item_at(rows, 0)));
  }
}

}  // namespace stepstore::part21
