#include "query/sql/nearness.hpp"

#include <fmt/format.h>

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

void go_to_locations(Selection& selection, const std::string& latitude, const std::string& longitude,
                     double metres) {
  SqlStatement& statement = selection.statement();
  const std::string box = selection.join("position_index");
  const std::string reach = statement.bind(metres + kSlackMetres);
  for (int axis = 0; const char letter : {'x', 'y', 'z'}) {
    const std::string centre = fmt::format("earth_axis({}, {}, {})", axis++, latitude, longitude);
    selection.where(
        fmt::format("{0}.{1}0 <= {2} + {3} AND {0}.{1}1 >= {2} - {3}", box, letter, centre, reach));
  }
  selection.set_key(box + ".key");
  const std::string position = selection.row("global_location_representation");
  const std::string distance = fmt::format("geodesic({0}, {1}, {2}.latitude_degrees, {2}.longitude_degrees)",
                                           latitude, longitude, position);
  selection.where(fmt::format("{} <= {}", distance, statement.bind(metres / 1000)));
  selection.carry("distance", distance);
  selection.follow(Hop{"applied_location_representation_assignment", "key", "represented_location"});
}

// Down to the places that take their position from these locations, and then to the units there.
void go_on_to_units(Selection& selection) {
  selection.carry("positioned", selection.key());
  selection.follow(any_number_of({reversed(hops::kChildToParent) / kOnlyWithoutPosition,
                                  hops::kAliasToAlias / kOnlyWithoutPosition,
                                  reversed(hops::kAliasToAlias) / kOnlyWithoutPosition}));
  selection.where(fmt::format("{} = {}", selection.carried("positioned"),
                              substitute(kNearestPositioned, "", selection.key())));
  selection.drop("positioned");
  selection.follow(reversed(hops::unit_to_location()));
}

}  // namespace

bool can_be_near(const Kind& kind) { return kind.name == "location" || kind.name == "unit"; }

bool has_position(Database& db, Key location) {
  return db.integer("SELECT " + substitute(kNearestPositioned, "", "?1"), {location}).has_value();
}

void select_near(const Kind& kind, GeoPoint centre, double metres, Selection& selection) {
  const std::string latitude = selection.statement().bind(centre.latitude);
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
  const std::string centre = selection.row("global_location_representation");
  go_to_locations(selection, centre + ".latitude_degrees", centre + ".longitude_degrees", metres);
  if (kind.name == "unit") go_on_to_units(selection);
  centres.kind = &kind;
}

}  // namespace stepstore
