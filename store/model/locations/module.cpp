#include "store/model/locations/module.hpp"

#include <array>

#include "store/core/describe.hpp"
#include "store/db/functions.hpp"
#include "store/model/locations/geodesy.hpp"
#include "store/model/locations/rules.hpp"

namespace stepstore {
namespace {

// earth_axis(axis, latitude, longitude) is one Earth-centred coordinate, in metres, and geodesic(latitude,
// longitude, latitude, longitude) the distance on WGS 84, in kilometres.
constexpr std::array<SqlFunction, 2> kGeodesyFunctions{{
    {"earth_axis", 3,
     [](Arguments a) {
       return Cell(earth_centred({number_in(a[1]), number_in(a[2])}).at(std::get<std::int64_t>(a[0])));
     }},
    {"geodesic", 4,
     [](Arguments a) {
       return Cell(geodesic_metres({number_in(a[0]), number_in(a[1])}, {number_in(a[2]), number_in(a[3])}) /
                   1000);
     }},
}};

constexpr DerivedIndex kPositionIndex{
    "global_location_representation",
    R"(INSERT OR REPLACE INTO position_index SELECT key, x, x, y, y, z, z FROM
          (SELECT key, earth_axis(0, latitude_degrees, longitude_degrees) AS x,
                       earth_axis(1, latitude_degrees, longitude_degrees) AS y,
                       earth_axis(2, latitude_degrees, longitude_degrees) AS z
           FROM global_location_representation WHERE key = ?1))",
    "DELETE FROM position_index WHERE key = ?1"};

constexpr SqlCheck kPositionIndexCheck{"derived", R"(
        SELECT printf('position_index is wrong about position %d', key)
        FROM (SELECT key, earth_axis(0, latitude_degrees, longitude_degrees) AS x,
                          earth_axis(1, latitude_degrees, longitude_degrees) AS y,
                          earth_axis(2, latitude_degrees, longitude_degrees) AS z
              FROM global_location_representation)
        LEFT JOIN position_index USING (key)
        WHERE (x BETWEEN x0 - 1 AND x1 + 1 AND y BETWEEN y0 - 1 AND y1 + 1 AND z BETWEEN z0 - 1 AND z1 + 1)
          IS NOT TRUE
        UNION ALL SELECT printf('position_index holds the missing position %d', key) FROM position_index
        WHERE key NOT IN (SELECT key FROM global_location_representation))"};

// A location is called by its category, or else by its parent, so writes to those tables may rename it.
std::vector<ModuleTable> location_tables() {
  constexpr std::string_view kRepresented =
      "(SELECT represented_location FROM applied_location_representation_assignment WHERE key = t.key)";
  return {
      {"location", {{"location <location>", "key"}}},
      {.name = "location_relationship",
       .descriptions = {{"the link <location> <word> <location>",
                         "relating_location, name, related_location"}},
       .renames = Renames::by_any_write,
       .identity = {"name", "relating_location", "related_location"}},
      {.name = "class",
       .descriptions = {{"category <name>", "name"}},
       .renames = Renames::by_any_update,
       .shared = true},
      {.name = "applied_classification_assignment",
       .descriptions = {{"a category of <location>", "location", "location IS NOT NULL"},
                        {"a category of <link>", "location_relationship"}},
       .renames = Renames::by_any_write,
       .identity = {"assigned_class"},
       .qualifies = "location",
       .key_recipes = {{R"(SELECT 'classification', coalesce(location, location_relationship), assigned_class
                           FROM applied_classification_assignment WHERE key = ?1)"}}},
      {.name = "applied_location_assignment",
       .descriptions = {{"the move of <product> to <location>, <period>",
                         "item, assigned_location, effectivity_start_date, effectivity_end_date"}},
       .aliases = {{"effectivity_start_date", "from"}, {"effectivity_end_date", "to"}},
       .identity = {"item", "effectivity_start_date"}},
      {.name = "organization", .descriptions = {{"organization <name>", "name"}}, .shared = true},
      {.name = "applied_location_representation_assignment",
       .descriptions = {{"the <word> representation of <location>", "role, represented_location"}},
       .incomplete = R"(SELECT key FROM applied_location_representation_assignment
                        WHERE role = 'global' AND key NOT IN (SELECT key FROM global_location_representation)
                           OR role = 'address' AND key NOT IN (SELECT key FROM address))"},
      {"global_location_representation",
       {{"the position of <location>", kRepresented}},
       {{"geographical_area", "area"}}},
      {"address", {{"the address of <location>", kRepresented}}},
      {"regional_coordinate",
       {{"the coordinate <name> of <location>",
         R"(name, (SELECT represented_location FROM applied_location_representation_assignment
                   WHERE key = grid_system))"}}},
  };
}

std::string link_words(Database& db, Key link) { return describe_row(db, {"location_relationship", link}); }

}  // namespace

Module locations_module() {
  return {
      .tables = location_tables(),
      .namings = {&location_naming()},
      .wordings = {{"link", link_words}},
      .checkers = location_checkers(),
      .derived_indexes = {kPositionIndex},
      .define_sql = [](Database& db, Monitor&) { define_functions(db, kGeodesyFunctions); },
      .sql_checks = {kPositionIndexCheck},
  };
}

}  // namespace stepstore
