#include <algorithm>
#include <charconv>

#include "exchange/step/ap210/import/import.hpp"
#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"

namespace stepstore::ap210 {
namespace {

// The view of another data section that this one repeats. Null too if the file has been renumbered or cut.
Instance original_of(const Import& import, Instance view) {
  const std::string_view name = note_on(view, kRepeats).value_or("");
  std::uint64_t number = 0;
  if (!name.starts_with('#') ||
      std::from_chars(name.data() + 1, name.data() + name.size(), number).ec != std::errc())
    return {};
  const Instance original = import.graph.find(number);
  const Instance product = import.product_instance(original);
  const bool agrees = original.is("product_definition") && product && !is_implied(product) &&
                      product.text("id") == import.product_instance(view).text("id");
  return agrees ? original : Instance();
}

void claim_implied(Import& import) {
  for (const Instance product : import.graph.all("product")) {
    if (is_implied(product)) import.claimed.insert(product.number());
  }
  for (const Instance view : import.graph.all("product_definition")) {
    if (!is_implied(view)) continue;
    if (!note_on(view, kRepeats) || original_of(import, view)) {
      import.claimed.insert(view.number());
    } else if (const Instance product = import.product_instance(view)) {
      import.claimed.erase(product.number());
    }
  }
  for (const Instance usage : import.graph.all("next_assembly_usage_occurrence")) {
    if (usage.text("product_definition_relationship.description") == kImplied)
      import.claimed.insert(usage.number());
  }
}

void bind_like(Import& import, Instance instance, Instance other) {
  if (const auto row = import.row_of(other); row && instance) import.bind(instance, *row);
}

void bind_repeat(Import& import, Instance view) {
  const Instance original = original_of(import, view);
  const Instance product = import.product_instance(view);
  if (!product || !import.is_of(original, part21::ProductKind::part)) return;
  import.products.emplace(product.number(), *import.product_of(original));
  bind_like(import, view.follow("formation"), original.follow("formation"));
  bind_like(import, view, original);
}

}  // namespace

bool has_implied_instances(const part21::Graph& graph) {
  return std::ranges::any_of(graph.all("application_context"),
                             [](Instance context) { return context.text("application") == kImplied; });
}

void claim_board_instances(Import& import) {
  if (has_implied_instances(import.graph)) claim_implied(import);
  const Instances boards = import.graph.all(kBoardEntity);
  if (boards.empty()) return;
  for (const Instance board : boards) {
    for (const Instance usage : component_usages(board)) {
      const Instance occurrence = occurrence_of(usage);
      if (occurrence && occurrence != usage.follow(kViewLink.related))
        import.claimed.insert(occurrence.number());
    }
  }
  for (const Instance view : placement_groups(import.graph)) import.claimed.insert(view.number());
  for (const Instance view : placement_requirements(import.graph)) import.claimed.insert(view.number());
}

void bind_claimed_views(Import& import) {
  if (import.claimed.empty()) return;
  Instances views = import.graph.all("product_definition");
  std::erase_if(views, [&](Instance view) { return !import.claimed.contains(view.number()); });
  for (const Instance view : views) bind_repeat(import, view);
  // A version has the key of its first view.
  for (const Instance view : views) {
    if (!import.row_of(view)) bind_like(import, view, view.follow("formation"));
    for (const Instance stored : relating_to(view, kViewLink, kSameView)) bind_like(import, view, stored);
  }
}

}  // namespace stepstore::ap210
