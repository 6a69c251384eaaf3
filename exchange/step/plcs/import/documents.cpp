#include "store/model/documents/documents.hpp"

#include <cmath>

#include "exchange/step/plcs/import/values.hpp"
#include "store/base/text.hpp"

// A file names its documents and does not hold them, so each becomes a reference.
namespace stepstore::part21 {
namespace {

constexpr double kMaxExactBytes = 9e15;

// What an identification assignment with this role says.
Text identified_as(const Import& import, Instance document, std::string_view role) {
  const Relation& kind = import.mapping.identification;
  for (const Instance assignment : document.users(kind.entity, kind.to)) {
    if (role_of(assignment) != role) continue;
    import.mapped(assignment);
    return import.text(assignment, kind.from);
  }
  return std::nullopt;
}

// The MIM says much of a document twice: as a `document`, and as a product that is equivalent to it.
Instance equivalent_product(const Import& import, Instance document) {
  for (const Instance tie : document.users("document_product_equivalence", "relating_document")) {
    import.mapped(tie);
    return import.product_instance(tie.follow("related_product"));
  }
  return {};
}

// The first that is not blank, of several instances' attribute.
Text first_words(const Import& import, std::initializer_list<Instance> instances,
                 std::string_view attribute) {
  for (const Instance instance : instances) {
    if (Text text = import.words(instance, attribute)) return text;
  }
  return std::nullopt;
}

std::optional<Key> import_document(Import& import, Instance instance) {
  const Instance product = equivalent_product(import, instance);
  Document document{.id = first_words(import, {product, instance}, "id"),
                    .description = first_words(import, {instance, product}, "description"),
                    .sha256 = identified_as(import, instance, kDigest)};
  Text name = first_words(import, {instance, product}, "name");
  if (!name) name = identified_as(import, instance, kDocumentName);
  if (!name) name = document.id;
  if (!name || trim(*name).empty()) return std::nullopt;
  document.name = *name;
  if (!document.description) document.description = identified_as(import, instance, kDocumentDescription);
  document.category = import.is_arm ? import.words(instance, "contained_data_type")
                                    : import.words(instance.follow("kind"), "product_data_type");
  const double bytes = parse_number(identified_as(import, instance, kByteCount).value_or("")).value_or(-1);
  if (bytes >= 0 && bytes < kMaxExactBytes) document.bytes = std::llround(bytes);
  import.mapped(instance);
  for (const Instance form : instance.users("document_representation_type", "represented_document"))
    import.mapped(form);
  return add_document(import.writer, document);
}

class DocumentImport {
 public:
  explicit DocumentImport(Import& import) : import_(import) {}

  void run() {
    for (const std::string_view entity : {"document", "file"}) {
      for (const Instance document : import_.graph.all(entity)) add(document);
    }
    for (const Instance product : import_.graph.all("product")) {
      if (!import_.is_export && import_.is_of(product, ProductKind::document) &&
          !equivalents_.contains(product.number()))
        add(product);
    }
    const Relation& kind = import_.mapping.documenting;
    for (const Instance reference : import_.graph.all(import_.is_arm ? kind.entity : "document_reference")) {
      for (const Instance item :
           import_.is_arm ? std::vector{reference.follow(kind.to)} : reference.follow_all(kind.to)) {
        if (attach(reference.follow(kind.from), item)) import_.mapped(reference);
      }
    }
    for (const Instance view : import_.graph.all("product_definition_with_associated_documents")) {
      for (const Instance document : view.follow_all("documentation_ids")) attach(document, view);
    }
  }

 private:
  void add(Instance document) {
    import_.tick();
    if (documents_.contains(document.number())) return;
    if (const auto key = import_document(import_, document)) documents_.emplace(document.number(), *key);
    if (const Instance product = equivalent_product(import_, document)) equivalents_.insert(product.number());
  }

  bool attach(Instance document, Instance owner) {
    import_.tick();
    if (const Instance product = import_.product_instance(document)) document = product;
    const auto found = document ? documents_.find(document.number()) : documents_.end();
    const auto item = item_of(import_, owner);
    if (found == documents_.end() || !item) return false;
    attach_document(import_.writer, found->second, *item);
    return true;
  }

  Import& import_;
  std::unordered_map<std::uint64_t, Key> documents_;
  std::unordered_set<std::uint64_t> equivalents_;
};

}  // namespace

void import_documents(Import& import) { DocumentImport(import).run(); }

}  // namespace stepstore::part21
