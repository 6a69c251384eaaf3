#include "exchange/step/plcs/import/joins.hpp"

#include <algorithm>

#include "exchange/io/container.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

// The part with the stub's id, or else the file's only top part.
const Offer::View* view_for(const Offer& offer, std::string_view id) {
  const Offer::View* named = nullptr;
  for (const Offer::View& view : offer.views) {
    if (view.id == id && (named == nullptr || (view.is_root && !named->is_root))) named = &view;
  }
  if (named != nullptr || std::ranges::count(offer.views, true, &Offer::View::is_root) != 1) return named;
  return &*std::ranges::find(offer.views, true, &Offer::View::is_root);
}

void join_stub(Import& import, Instance view, const std::string& file, const Fetch& fetch) {
  const Instance product = import.product_instance(view);
  const Instance version = view.follow(import.mapping.view.to);
  const Offer* offer = product ? fetch(file, view.place()) : nullptr;
  if (offer == nullptr) return;
  const Offer::View* target = view_for(*offer, product.text("id"));
  if (target == nullptr || import.versions_of(product).size() > 1 || import.views_of(version).size() > 1) {
    import.findings.add(
        kOtherFile, view.place(),
        fmt::format("it is not clear which part of {} this view is, so the two are not joined",
                    quote(printable(file))));
    return;
  }
  import.claimed.insert(product.number());
  import.products.emplace(product.number(), ImportedProduct{target->part});
  import.bind(version, target->version);
  import.bind(view, target->view);
}

// Edition 3 names an instance of another file as <wheel.stp#anchor>.
void join_external(Import& import, Instance usage, const Fetch& fetch) {
  const auto external = import.file.externals.find(usage[import.mapping.usage.to].reference().value_or(0));
  if (external == import.file.externals.end()) return;
  const std::string& uri = external->second;
  const std::size_t mark = std::min(uri.find('#'), uri.size());
  const Offer* offer = fetch(uri.substr(0, mark), usage.place());
  if (offer == nullptr) return;
  const auto anchor = offer->anchors.find(std::string_view(uri).substr(std::min(mark + 1, uri.size())));
  if (anchor != offer->anchors.end()) import.external_views.emplace(external->first, anchor->second);
}

// The row that an earlier import gave a view. The first view of a version has its key, and so for versions.
std::optional<Key> stored_view(const Import& import, Instance view) {
  for (const Instance giver : {view, view.follow(import.mapping.view.to), import.product_instance(view)}) {
    if (giver && import.writer.db().exists("SELECT 1 FROM product_definition WHERE key = ?1",
                                           {import.serial_key(giver)}))
      return import.serial_key(giver);
  }
  return std::nullopt;
}

}  // namespace

Text defining_file(const Import& import, Instance view) {
  if (!view.users(import.mapping.usage.entity, import.mapping.usage.from).empty()) return std::nullopt;
  std::vector<Instance> documents = view.follow_all("documentation_ids");
  for (const Instance reference : view.users("applied_document_reference", "items"))
    documents.push_back(reference.follow("assigned_document"));
  for (const Instance document : documents) {
    std::vector<std::string_view> names{document.text("id")};
    for (const Instance place : document.users("applied_external_identification_assignment", "items"))
      names.push_back(place.text("assigned_id"));
    for (const std::string_view name : names) {
      if (has_step_suffix(trim(name))) return std::string(trim(name));
    }
  }
  return std::nullopt;
}

void join_stubs(Import& import, const Fetch& fetch) {
  for (const Instance view : import.graph.all(import.mapping.view.entity)) {
    if (const Text file = defining_file(import, view)) join_stub(import, view, *file, fetch);
  }
  if (import.file.externals.empty()) return;
  for (const Instance usage : import.graph.all(import.mapping.usage.entity))
    join_external(import, usage, fetch);
}

std::size_t replace_stored_stubs(Import& import) {
  Writer& writer = import.writer;
  std::size_t replaced = 0;
  for (const Instance view : import.graph.all(import.mapping.view.entity)) {
    const auto target = import.row_of(view);
    const auto stub = target ? stored_view(import, view) : std::nullopt;
    if (!stub) continue;
    try {
      Writer::Savepoint attempt(writer);
      for (const Key usage : writer.db().keys(
               "SELECT key FROM next_assembly_usage_occurrence WHERE related_product_definition = ?1",
               {*stub}))
        writer.update("next_assembly_usage_occurrence", usage, {{"related_product_definition", *target}});
      writer.erase({"product", product_of_view(writer.db(), *stub)});
      attempt.release();
      ++replaced;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::rule) throw;
      import.findings.add(kOtherFile, view.place(),
                          fmt::format("the part is not joined to its file: {}", error.what()));
    }
  }
  return replaced;
}

Offer offer_of(const Import& import) {
  Offer offer;
  std::map<std::uint64_t, Key> keys;
  for (const Instance view : import.graph.all(import.mapping.view.entity)) {
    const auto key = import.row_of(view) ? import.row_of(view) : stored_view(import, view);
    Rows row = import.writer.db().query(R"(
        SELECT p.key, v.key FROM product_definition AS d CROSS JOIN product_definition_formation AS v ON v.key = d.formation
        CROSS JOIN product AS p ON p.key = v.of_product WHERE d.key = ?1 AND p.kind = 'part')",
                                        {key});
    if (!row.next()) continue;
    keys.emplace(view.number(), *key);
    offer.views.push_back({std::string(import.product_instance(view).text("id")), row.integer(0),
                           row.integer(1), *key,
                           view.users(import.mapping.usage.entity, import.mapping.usage.to).empty()});
  }
  for (const auto& [name, number] : import.file.anchors) {
    if (const auto key = keys.find(number); key != keys.end()) offer.anchors.emplace(name, key->second);
  }
  return offer;
}

}  // namespace stepstore::part21
