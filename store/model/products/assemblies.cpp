#include "store/model/products/assemblies.hpp"

#include <algorithm>
#include <map>

#include "store/base/fail.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

struct View {
  std::vector<std::pair<Key, double>> children;
  int unvisited_usages = 0;  // of this view, by parents that have not been totalled yet
  double quantity = 0;
  int level = 0;
};

std::map<Key, View> views_below(Database& db, const std::vector<Key>& roots) {
  std::map<Key, View> views;
  for (const Key root : roots) views[root];
  for (std::vector<Key> open = roots; !open.empty();) {
    const Key parent = open.back();
    open.pop_back();
    Rows rows = db.query(R"(SELECT related_product_definition, coalesce(quantity, 1)
                            FROM next_assembly_usage_occurrence WHERE relating_product_definition = ?1)",
                         {parent});
    while (rows.next()) {
      const auto [child, is_new] = views.try_emplace(rows.integer(0));
      if (is_new) open.push_back(child->first);
      ++child->second.unvisited_usages;
      views[parent].children.emplace_back(child->first, rows.real(1));
    }
  }
  return views;
}

// A view hands its total down once all its parents have handed down theirs.
void total_up(std::map<Key, View>& views, std::vector<Key> ready) {
  std::erase_if(ready, [&](Key root) { return views[root].unvisited_usages > 0; });
  for (const Key root : ready) views[root].quantity = 1;
  while (!ready.empty()) {
    const View& parent = views[ready.back()];
    ready.pop_back();
    for (const auto& [key, quantity] : parent.children) {
      View& child = views[key];
      child.quantity += parent.quantity * quantity;
      child.level = std::max(child.level, parent.level + 1);
      if (--child.unvisited_usages == 0) ready.push_back(key);
    }
  }
}

}  // namespace

std::vector<AssembledVersion> assembled_versions(Database& db, Key part) {
  std::vector<AssembledVersion> versions;
  Rows rows = db.query(R"(
      SELECT v.key, v.id, count(*) FROM product_definition_formation AS v
      CROSS JOIN product_definition AS d ON d.formation = v.key WHERE v.of_product = ?1
        AND EXISTS (SELECT 1 FROM next_assembly_usage_occurrence WHERE relating_product_definition = d.key)
      GROUP BY v.key ORDER BY length(v.id), v.id, v.key)",
                       {part});
  while (rows.next()) versions.push_back({rows.integer(0), rows.text(1), rows.integer(2)});
  return versions;
}

std::vector<BillLine> bill_of_materials(Database& db, Key version) {
  const std::vector<Key> roots =
      db.keys("SELECT key FROM product_definition WHERE formation = ?1", {version});
  std::map<Key, View> views = views_below(db, roots);
  total_up(views, roots);
  std::map<Key, BillLine> lines;
  for (const auto& [key, view] : views) {
    if (view.unvisited_usages > 0) {
      throw Error(ErrorCode::rule, "a part of this assembly is within itself", "conflicts says which");
    }
    if (view.level == 0) continue;
    const Key part = product_of_view(db, key);
    BillLine& line = lines[part];
    line = {part, line.quantity + view.quantity, std::max(line.level, view.level)};
  }
  std::vector<BillLine> bill;
  bill.reserve(lines.size());
  for (const auto& entry : lines) bill.push_back(entry.second);
  return bill;
}

}  // namespace stepstore
