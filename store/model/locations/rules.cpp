#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "store/base/text.hpp"
#include "store/core/breaches.hpp"
#include "store/core/describe.hpp"
#include "store/core/disputes.hpp"
#include "store/journal/history.hpp"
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

// Whether the author of `change` had a row of `table` for the location that has been deleted since.
bool had_deleted_one(Database& db, Lineage& lineage, std::string_view table, Key location, Key change) {
  Rows rows = db.query(R"(
      SELECT added.change, deleted.change FROM row_history AS deleted CROSS JOIN row_history AS added USING (table_name, row_key)
      WHERE table_name = ?1 AND deleted.action = 'delete' AND added.action = 'insert'
        AND deleted.change IN (SELECT change FROM row_mention WHERE row_key = ?2))",
                       {table, location});
  while (rows.next()) {
    if (lineage.descends_from(change, rows.integer(0)) && !lineage.descends_from(change, rows.integer(1)))
      return true;
  }
  return false;
}

// The values that the row was added with.
std::string first_values(Database& db, Lineage& lineage, RowRef row) {
  Tables tables(db);
  const Table& table = tables.get(row.table);
  const History history = read_history(db, lineage, row);
  const Cells cells = history.empty() ? tables.read(table, row.key).value().cells : history.front().cells;
  std::vector<std::string> values;
  describe_values(db, table, differences(cells, Cells(cells.size())), cells, values);
  return join(values, ", ");
}

// Copies that each give a location its first position, or address, write one row, and so have an `edit`
// conflict. But release 1 made that row's key from its values.
void check_firsts(Database& db, Key location, std::string_view table, Breaches& found) {
  std::map<Key, Key> adders;
  for (Rows rows =
           db.query(fmt::format(R"(SELECT key, item.added_in FROM applied_location_representation_assignment
                                           CROSS JOIN {} AS item USING (key) WHERE represented_location = ?1)",
                                table),
                    {location});
       rows.next();) {
    adders[rows.integer(0)] = rows.integer(1);
  }
  if (adders.size() < 2) return;
  Lineage lineage(db);
  std::vector<RowRef> firsts;
  for (const auto& row : adders) {
    const auto was_there = [&](const auto& other) {
      return other != row && lineage.descends_from(row.second, other.second);
    };
    if (std::ranges::none_of(adders, was_there)) firsts.push_back({table, row.first});
  }
  if (firsts.size() < 2) return;
  // One that has been brought from another location was not meant as this one's first.
  std::erase_if(firsts, [&](RowRef row) {
    return had_deleted_one(db, lineage, table, location, adders.at(row.key)) ||
           db.exists(
               R"(SELECT 1 FROM row_history WHERE table_name = 'applied_location_representation_assignment'
                        AND row_key = ?1 AND action = 'update')",
               {row.key});
  });
  std::set<std::string> values;
  for (const RowRef& row : firsts) values.insert(first_values(db, lineage, row));
  if (values.size() < 2) return;
  found.push_back({"one position", location,
                   fmt::format("{} was first given in different ways: {}", describe_row(db, firsts.front()),
                               join({values.begin(), values.end()}, ", but ")),
                   firsts});
}

void check_representations(Database& db, Key location, Breaches& found) {
  if (!db.exists("SELECT 1 FROM applied_location_representation_assignment WHERE represented_location = ?1 "
                 "LIMIT 1 OFFSET 1",
                 {location}))
    return;
  for (const std::string_view table : {"global_location_representation", "address"})
    check_firsts(db, location, table, found);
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
      {"first positions",
       {{.table = "applied_location_representation_assignment",
         .column = "represented_location",
         .safe_when_added = true}},
       each_subject<check_representations>},
  };
}

}  // namespace stepstore
