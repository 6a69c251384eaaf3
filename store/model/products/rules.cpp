#include "store/model/products/rules.hpp"

#include <algorithm>

#include "store/core/breaches.hpp"
#include "store/core/cycles.hpp"

namespace stepstore {
namespace {

void check_identity(Database& db, Key product, Breaches& found) {
  report_twins(db, "product", R"(
      SELECT twin.key FROM product AS p CROSS JOIN product AS twin
      WHERE p.key = ?1 AND p.kind != 'slot' AND twin.kind = p.kind AND twin.id = p.id COLLATE NOCASE
        AND twin.id = p.id
        AND (p.kind = 'unit' OR p.kind = 'part' AND p.source IS NULL AND twin.source IS NULL)
        AND (SELECT relating_product FROM product_design_to_individual WHERE key = twin.key) IS
            (SELECT relating_product FROM product_design_to_individual WHERE key = p.key))",
               product, found);
}

std::vector<Edge> usages_of(Database& db, Key view) {
  std::vector<Edge> edges;
  Rows rows = db.query(R"(SELECT key, relating_product_definition FROM next_assembly_usage_occurrence
                          WHERE related_product_definition = ?1)",
                       {view});
  while (rows.next()) edges.push_back({rows.integer(0), view, rows.integer(1)});
  return edges;
}

// Without the usages of leaves, and with one for each parent, which leaves few of an import's million.
bool has_cycle(Database& db, std::span<const Key> views) {
  const auto parents = [&](Key view) {
    if (!db.exists("SELECT 1 FROM next_assembly_usage_occurrence WHERE relating_product_definition = ?1",
                   {view}))
      return std::vector<Edge>();
    std::vector<Edge> edges = usages_of(db, view);
    std::ranges::sort(edges, {}, &Edge::to);
    return std::vector(edges.begin(), std::ranges::unique(edges, {}, &Edge::to).begin());
  };
  return !find_cycles(views, parents).empty();
}

void check_assemblies(Database& db, std::span<const Key> views, Breaches& found) {
  if (!has_cycle(db, views)) return;
  report_cycles(db, find_cycles(views, [&](Key view) { return usages_of(db, view); }),
                "next_assembly_usage_occurrence", "no part is within itself", found);
}

}  // namespace

std::vector<Checker> product_checkers() {
  return {
      {"product ids",
       {{.table = "product", .column = "key", .safe_when_added = true},
        {.table = "product_design_to_individual", .column = "key", .safe_when_added = true}},
       each_subject<check_identity>,
       true},
      {"assemblies",
       {{"next_assembly_usage_occurrence", "related_product_definition"}},
       check_assemblies,
       true},
  };
}

}  // namespace stepstore
