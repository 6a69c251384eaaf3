#include "store/model/products/nesting.hpp"

#include <cstddef>
#include <set>
#include <string_view>

#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

template <typename Neighbours>
std::vector<Key> units_reached(Key start, Neighbours neighbours_of) {
  std::vector<Key> units{start};
  std::set<Key> seen;
  for (std::size_t i = 0; i < units.size(); ++i) {
    for (const Key next : neighbours_of(units[i])) {
      if (next != start && seen.insert(next).second) units.push_back(next);
    }
  }
  return units;
}

}  // namespace

std::vector<Key> unit_and_hosts(Database& db, Key unit, Millis at) {
  constexpr std::string_view kHosts = R"(
      SELECT slot.relating_product_definition FROM product_in_attachment_slot AS s
      CROSS JOIN attachment_slot_on_product AS slot ON slot.key = s.relating_product_definition
      WHERE s.related_product_definition = ?1 AND s.realized
        AND coalesce(effectivity_start_date <= ?2, true) AND coalesce(effectivity_end_date > ?2, true))";
  return units_reached(unit, [&](Key inner) { return db.keys(kHosts, {inner, at}); });
}

std::vector<Key> unit_and_contents(Database& db, Key unit, Millis at) {
  return units_reached(unit, [&](Key host) {
    std::vector<Key> fitted;
    for (const Key slot : db.keys(
             "SELECT key FROM attachment_slot_on_product WHERE relating_product_definition = ?1", {host})) {
      for (const Key occupant : occupants_at(db, slot, at)) fitted.push_back(occupant);
    }
    return fitted;
  });
}

}  // namespace stepstore
