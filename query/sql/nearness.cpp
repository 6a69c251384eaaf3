#include "query/sql/nearness.hpp"

#include <array>

#include "query/vocabulary/hops.hpp"

namespace stepstore {
namespace {

// The location `@` if it has a position, or else the nearest alias or place above it that has one.
constexpr std::string_view kNearestPositioned = R"((
    WITH RECURSIVE above (key) AS (SELECT @
      UNION SELECT relating_location FROM above CROSS JOIN location_relationship
        ON related_location = above.key AND name = 'same as'
      UNION SELECT related_location FROM above CROSS JOIN location_relationship
        ON relating_location = above.key AND name = 'same as'
      UNION SELECT relating_location FROM above CROSS JOIN location_relationship
        ON related_location = above.key AND name = 'contains')
    SELECT key FROM above WHERE EXISTS (SELECT 1 FROM applied_location_representation_assignment
                                        WHERE represented_location = above.key AND role = 'global') LIMIT 1))";

constexpr Hop kOnlyWithoutPosition{"location", "key", "key",
                                   R"(NOT EXISTS (SELECT 1 FROM applied_location_representation_assignment
                                                  WHERE represented_location = $.key AND role = 'global'))"};

// The index keeps its boxes in single precision.
constexpr double kSlackMetres = 1;

void go_to_locations(Selection& selection, const sql::Expr& latitude, const sql::Expr& longitude,
                     double metres) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kAxes{
      {{"x0", "x1"}, {"y0", "y1"}, {"z0", "z1"}}};
  SqlStatement& statement = selection.statement();
  const sql::Alias box = selection.join(sql::Word{"position_index"});
  const sql::Expr reach = statement.bind(metres + kSlackMetres);
  for (std::int64_t axis = 0; const auto& [low, high] : kAxes) {
    const sql::Expr centre = sql::call("earth_axis", {axis++, latitude, longitude});
    selection.where(sql::binary(sql::Column{box, low}, "<=", sql::binary(centre, "+", reach)));
    selection.where(sql::binary(sql::Column{box, high}, ">=", sql::binary(centre, "-", reach)));
  }
  selection.set_key(sql::Column{box, "key"});
  const sql::Alias position = selection.row("global_location_representation");
  const sql::Expr distance =
      sql::call("geodesic", {latitude, longitude, sql::Column{position, "latitude_degrees"},
                             sql::Column{position, "longitude_degrees"}});
  selection.where(sql::binary(distance, "<=", statement.bind(metres / 1000)));
  selection.carry("distance", distance);
  selection.follow(Hop{"applied_location_representation_assignment", "key", "represented_location"});
}

// Down to the places that take their position from these locations, and then to the units there.
void go_on_to_units(Selection& selection) {
  selection.carry("positioned", selection.key());
  selection.follow(any_number_of({reversed(hops::kChildToParent) / kOnlyWithoutPosition,
                                  hops::kAliasToAlias / kOnlyWithoutPosition,
                                  reversed(hops::kAliasToAlias) / kOnlyWithoutPosition}));
  selection.where(sql::binary(selection.carried("positioned"), "=",
                              sql::snippet(kNearestPositioned, {}, selection.key())));
  selection.drop("positioned");
  selection.follow(reversed(hops::unit_to_location()));
}

}  // namespace

bool can_be_near(const Kind& kind) { return kind.name == "location" || kind.name == "unit"; }

bool has_position(Database& db, Key location) {
  SqlStatement statement;
  const sql::Select select{.columns = {sql::snippet(kNearestPositioned, {}, statement.bind(location))}};
  Rows nearest = statement.run(db, select);
  return nearest.next() && !nearest.is_null(0);
}

void select_near(const Kind& kind, GeoPoint centre, double metres, Selection& selection) {
  const sql::Expr latitude = selection.statement().bind(centre.latitude);
  go_to_locations(selection, latitude, selection.statement().bind(centre.longitude), metres);
  if (kind.name == "unit") go_on_to_units(selection);
}

void go_near(const Kind& kind, double metres, Things& centres) {
  Selection& selection = centres.selection;
  if (centres.kind->name == "unit") selection.follow(hops::unit_to_location());
  selection.follow(Hop{.table = "applied_location_representation_assignment",
                       .from = "represented_location",
                       .to = "key",
                       .lookup = kNearestPositioned});
  const sql::Alias centre = selection.row("global_location_representation");
  go_to_locations(selection, sql::Column{centre, "latitude_degrees"},
                  sql::Column{centre, "longitude_degrees"}, metres);
  if (kind.name == "unit") go_on_to_units(selection);
  centres.kind = &kind;
}

}  // namespace stepstore
