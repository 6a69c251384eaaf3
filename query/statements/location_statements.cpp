#include <algorithm>
#include <set>

#include "query/statements/forms.hpp"
#include "query/statements/labels.hpp"
#include "query/words/property_words.hpp"
#include "query/words/representation_words.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/nesting.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

void add_location_statement(Call& call) {
  const Assignments fields = call.fields();
  Writer& writer = call.writer();
  const std::vector<Key> parents = call.has("parent") ? call.things("parent") : std::vector<Key>();
  const std::vector<std::string> categories = fields.texts("category");
  const Key location = add_location(writer, label_of(call), categories.empty() ? Text() : categories.front());
  for (const std::string& category : categories) classify(writer, {"location", location}, category);
  set_parents(writer, location, parents);
  update_whereabouts(writer, location, fields);
  give_properties(writer, "location", location, fields);
}

void link(Call& call) {
  const Assignments fields = call.fields();
  const Key link = add_link(call.writer(), call.thing("relating"), call.thing("related"), call.text("name"),
                            fields.text("description"));
  for (const std::string& category : fields.texts("category"))
    classify(call.writer(), {"location_relationship", link}, category);
}

// A move of its own would lie hidden while the unit is fitted, and come to light wherever it is removed.
std::vector<Key> without_those_carried(Call& call, std::vector<Key> units, Millis at) {
  if (units.size() < 2) return units;
  const std::set<Key> members(units.begin(), units.end());
  const std::size_t carried = std::erase_if(units, [&](Key unit) {
    return std::ranges::any_of(unit_and_hosts(call.db(), unit, at),
                               [&](Key host) { return host != unit && members.contains(host); });
  });
  if (carried > 0)
    call.report(
        fmt::format("moved {}, which took along {} fitted in them", counted(units.size(), "unit"), carried));
  return units;
}

void describe_move(Call& call, Key unit, Millis at) {
  constexpr std::string_view kMove =
      "SELECT key FROM applied_location_assignment WHERE item = ?1 AND effectivity_start_date = ?2";
  const Key move = call.db().integer(kMove, {unit, at}).value();
  const Assignments fields = call.fields();
  if (fields.has("description"))
    call.writer().update("applied_location_assignment", move, {{"description", fields.text("description")}});
  give_properties(call.writer(), "move", move, fields);
}

void move(Call& call) {
  constexpr std::string_view kOtherMove = R"(
      SELECT key FROM applied_location_assignment
      WHERE item = ?1 AND effectivity_start_date = ?2 AND assigned_location != ?3)";
  Database& db = call.db();
  const Millis at = call.time("time");
  const Key location = call.thing("location");
  for (const Key unit : without_those_carried(call, call.things("unit"), at)) {
    if (const auto earlier = db.integer(kOtherMove, {unit, at, location}))
      call.report("this replaces " + describe_row(db, {"applied_location_assignment", *earlier}));
    if (const auto stay = installation_at(db, unit, at))
      call.report(fmt::format("a fitted unit is where its host is: {}; this move holds once it is removed",
                              describe_row(db, {kStays, *stay})));
    move_unit(call.writer(), unit, location, {at});
    if (call.has("fields")) describe_move(call, unit, at);
  }
}

OrganizationCodes codes_from(const Assignments& fields) {
  OrganizationCodes codes{fields.required(fields.text("organization"), "organization"),
                          fields.text("organization_id")};
  for (const auto& code : fields.tuples("codes", 2, R"(("building" "B", "room" "12"))")) {
    codes.codes.emplace_back(fields.context().text(code[0]), fields.context().text(code[1]));
  }
  return codes;
}

// A part or a unit: a name that only one of them has, or a set of one.
Key product_from(const Assignments& fields) {
  Context& context = fields.context();
  if (fields.is_set("product")) {
    const syntax::Set& set = *fields.term("product")->set;
    return only_thing(context, set,
                      context.kind(list_things(context, set).kind->name == "part" ? "part" : "unit"));
  }
  const std::string name = fields.required(fields.text("product"), "product");
  const Likeness as_part = match_name(context.db(), part_naming(), name).likeness;
  const Likeness as_unit = match_name(context.db(), unit_naming(), name).likeness;
  if (as_part == as_unit && as_part != Likeness::none) {
    throw Error(ErrorCode::name, quote(name) + " names a part and a unit",
                fmt::format("write (part {0}) or (unit {0})", quote_name(name)),
                fields.term("product")->span);
  }
  return fields.thing("product", as_part < as_unit ? "part" : "unit").value();
}

PlaceInProduct place_from(const Assignments& fields) {
  PlaceInProduct place{
      product_from(fields), {}, fields.required(fields.text("code"), "code"), fields.text("name")};
  if (const Text version = fields.text("version")) {
    place.version = fields.blamed(
        "version", [&] { return find_version(fields.context().db(), place.product, *version); });
  }
  return place;
}

GridPosition grid_from(const Assignments& fields) {
  GridPosition position{fields.required(fields.text("grid"), "grid"), fields.text("description")};
  for (const auto& coordinate :
       fields.tuples("coordinates", 2, R"(("easting" 509500 m, "northing" 6177200 m))")) {
    position.coordinates.emplace_back(fields.context().text(coordinate[0]),
                                      fields.context().quantity(coordinate[1], "a coordinate"));
  }
  return position;
}

GlobalPosition global_from(const Assignments& fields) { return position_from(fields); }
Address postal_from(const Assignments& fields) { return address_from(fields); }

template <auto read>
void locate_by(Call& call) {
  const Key location = call.thing("location");
  if (!locate(call.writer(), location, read(call.fields())))
    call.report("the location has that representation already");
}

std::vector<std::string_view> location_fields() {
  std::vector<std::string_view> fields{"name", "description", "category"};
  std::ranges::copy(position_fields(), std::back_inserter(fields));
  std::ranges::copy(kAddressFields, std::back_inserter(fields));
  return fields;
}

}  // namespace

std::vector<StatementForm> location_statements() {
  return {
      {"add location <id:name> [in <parent:location>] [with <fields>]", Effect::writes,
       add_location_statement, "adds a place",
       R"(add location AAL in DK with category = "airport", latitude = 57.0928, longitude = 9.8492)",
       location_fields()},
      {"link <relating:location> to <related:location> as <name:text> [with <fields>]",
       Effect::writes,
       link,
       R"(relates two locations: "contains" makes the first a parent, and "same as" makes them one place)",
       R"(add location EKCH; link CPH to EKCH as "same as")",
       {"description", "category"}},
      {"move <unit> to <location> {at <time> | with <fields>}",
       Effect::writes,
       move,
       "puts a unit at a location",
       "move JET-2 to OSL at 2025-06-01",
       {"description"}},
      {"locate <location> by global with <fields>", Effect::writes, locate_by<global_from>,
       "gives a location a position on the Earth",
       R"(locate SHOP by global with latitude = 55.74, longitude = 9.16, altitude = 247 ft, area = "Jutland")",
       position_fields()},
      {"locate <location> by address with <fields>", Effect::writes, locate_by<postal_from>,
       "gives it a postal address", R"(locate SHOP by address with street = "Hangarvej", town = "Billund")",
       address_fields()},
      {"locate <location> by organization with <fields>",
       Effect::writes,
       locate_by<codes_from>,
       "gives it an organization's codes, in order",
       R"(locate SHOP by organization with organization = "Airport", codes = ("area" "South", "hall" "2"))",
       {"organization", "organization_id", "codes"}},
      {"locate <location> by product with <fields>",
       Effect::writes,
       locate_by<place_from>,
       "makes it a place in a part or a unit",
       R"(add location SEAT; locate SEAT by product with product = (unit JET-1), code = "1B")",
       {"product", "version", "code", "name"}},
      {"locate <location> by grid with <fields>",
       Effect::writes,
       locate_by<grid_from>,
       "gives it coordinates on a regional grid",
       R"(locate SHOP by grid with grid = "UTM 32N", coordinates = ("easting" 509500 m, "northing" 6177200 m))",
       {"grid", "description", "coordinates"}},
  };
}

}  // namespace stepstore
