#include "store/model/products/rules.hpp"
#include "store/core/breaches.hpp"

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

void check_assemblies(Database& db, std::span<const Key> views, Breaches& found) {
  const auto parents = [&](Key view) {
    std::vector<Edge> edges;
    Rows rows = db.query(R"(SELECT key, relating_product_definition FROM next_assembly_usage_occurrence
                            WHERE related_product_definition = ?1)",
                         {view});
    while (rows.next()) edges.push_back({rows.integer(0), view, rows.integer(1)});
    return edges;
  };
  report_cycles(db, find_cycles(views, parents), "next_assembly_usage_occurrence", "no part is within itself",
                found);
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
