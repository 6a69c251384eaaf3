#include <algorithm>

#include "store/core/breaches.hpp"
#include "store/model/locations/rules.hpp"

namespace stepstore {
namespace {

void check_identity(Database& db, Key location, Breaches& found) {
  report_twins(db, "location", R"(
      SELECT twin.key FROM location AS l CROSS JOIN location AS twin
      WHERE l.key = ?1 AND twin.id = l.id COLLATE NOCASE AND twin.id = l.id
        AND (SELECT assigned_class FROM applied_classification_assignment WHERE key = twin.key) IS
            (SELECT assigned_class FROM applied_classification_assignment WHERE key = l.key))",
               location, found);
}

// 'same as' is walked both ways, so a place may not contain its own alias either.
void check_hierarchy(Database& db, std::span<const Key> locations, Breaches& found) {
  std::vector<Key> starts;
  std::ranges::copy_if(locations, std::back_inserter(starts), [&](Key location) {
    return db.exists(R"(SELECT 1 FROM location_relationship WHERE relating_location = ?1 UNION ALL
                        SELECT 1 FROM location_relationship WHERE related_location = ?1 AND name = 'same as')",
                     {location});
  });
  const auto upward = [&](Key location) {
    std::vector<Edge> edges;
    Rows rows = db.query(R"(
        SELECT key, relating_location, name = 'same as' FROM location_relationship
        WHERE related_location = ?1 AND name IN ('contains', 'same as') UNION ALL
        SELECT key, related_location, true FROM location_relationship
        WHERE relating_location = ?1 AND name = 'same as')",
                         {location});
    while (rows.next())
      edges.push_back({rows.integer(0), location, rows.integer(1), {}, rows.integer(2) != 0});
    return edges;
  };
  report_cycles(db, find_cycles(starts, upward), "location_relationship", "no location is within itself",
                found);
}

void check_moves(Database& db, Key unit, Breaches& found) {
  constexpr std::string_view kMoves = "applied_location_assignment";
  Rows rows = db.query(R"(SELECT min(key), max(key) FROM applied_location_assignment WHERE item = ?1
                          GROUP BY effectivity_start_date HAVING count(*) > 1)",
                       {unit});
  while (rows.next()) {
    found.push_back(breach_of(db, "one place", unit, "a unit moves to one place at a time",
                              {{kMoves, rows.integer(0)}, {kMoves, rows.integer(1)}}));
  }
}

}  // namespace

std::vector<Checker> location_checkers() {
  return {
      {"location ids",
       {{.table = "location", .column = "key", .safe_when_added = true},
        {"applied_classification_assignment", "location"}},
       each_subject<check_identity>,
       true},
      {"hierarchy", {{"location_relationship", "related_location"}}, check_hierarchy, true},
      {"moves",
       {{.table = "applied_location_assignment", .column = "item", .safe_when_added = true}},
       each_subject<check_moves>},
  };
}

}  // namespace stepstore
