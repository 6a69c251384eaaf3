#include "store/model/products/assemblies.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "store/base/fail.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

struct Child {
  Key view = 0;
  double quantity = 1;
  Text unit;
};

struct View {
  std::vector<Child> children;
  int unvisited_usages = 0;           // of this view, by parents that have not been totalled yet
  double occurrences = 0;             // in which a measured amount of it is one
  std::map<Text, double> quantities;  // by unit
  int level = 0;
};

// The usages that only stand in for others. Of those that stand in for each other, the first counts.
std::set<Key> substitute_usages(Database& db) {
  std::map<Key, std::vector<Key>> substitutes_of;
  std::set<Key> undecided;
  for (Rows rows = db.query("SELECT base, substitute FROM assembly_component_usage_substitute");
       rows.next();) {
    substitutes_of[rows.integer(0)].push_back(rows.integer(1));
    undecided.insert(rows.integer(1));
  }
  std::set<Key> left_out;
  const auto count = [&](Key usage) {
    for (std::vector<Key> open{usage}; !open.empty();) {
      const auto found = substitutes_of.find(open.back());
      open.pop_back();
      if (found == substitutes_of.end()) continue;
      for (const Key substitute : found->second) {
        if (undecided.erase(substitute) == 0) continue;
        left_out.insert(substitute);
        open.push_back(substitute);
      }
    }
  };
  for (const auto& entry : substitutes_of) {
    if (!undecided.contains(entry.first) && !left_out.contains(entry.first)) count(entry.first);
  }
  while (!undecided.empty()) count(undecided.extract(undecided.begin()).value());
  return left_out;
}

std::map<Key, View> views_below(Database& db, const std::vector<Key>& roots,
                                std::set<Key>& substitute_parts) {
  const std::set<Key> left_out = substitute_usages(db);
  std::map<Key, View> views;
  for (const Key root : roots) views[root];
  for (std::vector<Key> open = roots; !open.empty();) {
    const Key parent = open.back();
    open.pop_back();
    Rows rows = db.query(R"(SELECT related_product_definition, coalesce(quantity, 1), quantity_unit, key
                            FROM next_assembly_usage_occurrence WHERE relating_product_definition = ?1)",
                         {parent});
    while (rows.next()) {
      if (left_out.contains(rows.integer(3))) {
        substitute_parts.insert(product_of_view(db, rows.integer(0)));
        continue;
      }
      const auto [child, is_new] = views.try_emplace(rows.integer(0));
      if (is_new) open.push_back(child->first);
      ++child->second.unvisited_usages;
      views[parent].children.push_back({child->first, rows.real(1), rows.optional_text(2)});
    }
  }
  return views;
}

// A view hands its total down once all its parents have handed down theirs.
void total_up(std::map<Key, View>& views, std::vector<Key> ready) {
  std::erase_if(ready, [&](Key root) { return views[root].unvisited_usages > 0; });
  for (const Key root : ready) views[root].occurrences = 1;
  while (!ready.empty()) {
    const View& parent = views[ready.back()];
    ready.pop_back();
    for (const auto& [key, quantity, unit] : parent.children) {
      View& child = views[key];
      child.quantities[unit] += parent.occurrences * quantity;
      child.occurrences += parent.occurrences * (unit ? 1 : quantity);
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

Bill bill_of_materials(Database& db, Key version) {
  const std::vector<Key> roots =
      db.keys("SELECT key FROM product_definition WHERE formation = ?1", {version});
  std::set<Key> substitutes;
  std::map<Key, View> views = views_below(db, roots, substitutes);
  total_up(views, roots);
  std::map<std::pair<Key, Text>, BillLine> lines;
  for (const auto& [key, view] : views) {
    if (view.unvisited_usages > 0) {
      throw Error(ErrorCode::rule, "a part of this assembly is within itself", "conflicts says which");
    }
    Rows row = db.query(R"(SELECT v.of_product, v.key FROM product_definition AS d
                           CROSS JOIN product_definition_formation AS v ON v.key = d.formation WHERE d.key = ?1)",
                        {key});
    row.next();
    for (const auto& [unit, quantity] : view.quantities) {
      BillLine& line = lines[{row.integer(1), unit}];
      line = {row.integer(0), row.integer(1), unit, line.quantity + quantity,
              std::max(line.level, view.level)};
    }
  }
  Bill bill{{}, {substitutes.begin(), substitutes.end()}};
  bill.lines.reserve(lines.size());
  for (const auto& entry : lines) bill.lines.push_back(entry.second);
  return bill;
}

}  // namespace stepstore
