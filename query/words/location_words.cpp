#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "query/arguments/assignments.hpp"
#include "query/vocabulary/hops.hpp"
#include "query/words/representation_words.hpp"
#include "query/words/words.hpp"
#include "store/base/fail.hpp"
#include "store/core/names.hpp"
#include "store/model/locations/geodesy.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/module.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kLinks = "location_relationship";
constexpr std::string_view kMoves = "applied_location_assignment";

constexpr Hop kLinkToRelating{kLinks, "key", "relating_location"};
constexpr Hop kLinkToRelated{kLinks, "key", "related_location"};
constexpr Hop kMoveToUnit{kMoves, "key", "item"};
constexpr Hop kMoveToLocation{kMoves, "key", "assigned_location"};
constexpr Hop kLocationToLinks{kLinks, "", "key", "$.relating_location = @ OR $.related_location = @"};

// A query that knows where it started, since a location is not its own alias.
constexpr Hop kLocationToAliases{R"(json_each((
    WITH RECURSIVE same (key) AS (SELECT @
      UNION SELECT relating_location FROM same CROSS JOIN location_relationship
        ON related_location = same.key AND name = 'same as'
      UNION SELECT related_location FROM same CROSS JOIN location_relationship
        ON relating_location = same.key AND name = 'same as')
    SELECT json_group_array(key) FROM same WHERE key != @)))",
                                 "", "value"};

Route same_place() { return any_number_of({hops::kAliasToAlias, reversed(hops::kAliasToAlias)}); }
Route same_or_above() {
  return any_number_of({hops::kChildToParent, hops::kAliasToAlias, reversed(hops::kAliasToAlias)});
}

Attribute category_through(std::string_view column) {
  return {
      .name = "category",
      .sql = "$.name",
      .help = "what sort of thing it is",
      .via = Hop{"applied_classification_assignment", column, "assigned_class"} / Hop{"class", "key", "key"},
      .ignores_case = true};
}

Attribute distance() {
  return {"distance", Type::real, "{distance}", "from the centre of a phrase such as within 50 km of", "km"};
}

void update_location(Writer& writer, Key location, const Assignments& fields) {
  if (fields.has("category")) set_identifying_category(writer, location, fields.text("category"));
  if (fields.has("parents")) set_parents(writer, location, fields.things("parents", "location"));
  update_whereabouts(writer, location, fields);
}

void unclassify_location(Writer& writer, Key location, std::string_view category) {
  if (is_identified_by(writer.db(), location, category)) set_identifying_category(writer, location, {});
  unclassify(writer, {"location", location}, category);
}

constexpr Categories kLocationCategories{
    .names = R"(SELECT name FROM class WHERE EXISTS (SELECT 1 FROM applied_classification_assignment
      WHERE assigned_class = class.key AND location IS NOT NULL))",
    .in_use = R"(SELECT 1 FROM applied_classification_assignment
      WHERE assigned_class = ?1 AND location IS NOT NULL)",
    .members = R"(SELECT DISTINCT location AS key FROM applied_classification_assignment
      WHERE assigned_class IN (@) AND location IS NOT NULL)",
    .test = R"(EXISTS (SELECT 1 FROM applied_classification_assignment
      WHERE location = $.key AND assigned_class IN (@)))",
};

Kind location_kind() {
  Kind kind{
      .name = "location",
      .plural = "locations",
      .help = "a place",
      .table = "location",
      .naming = &location_naming(),
      .synonym = "region",
      .columns = {"id", "name", "category"},
      .order = {"id"},
      .attributes = {text_column("$.id", "with the category that it was added with, what identifies it"),
                     text_column("$.name", "what people call it"), text_column("$.description", "free text"),
                     category_through("location"), distance()},
      .steps = {{"parents", "location", hops::kChildToParent, Count::many, "the locations that contain it"},
                {"children", "location", reversed(hops::kChildToParent), Count::many,
                 "those that it contains"},
                {"units", "unit", reversed(hops::unit_to_location()), Count::many, "the units there"},
                {"aliases", "location", kLocationToAliases, Count::many,
                 "the other locations that are the same place"},
                {"representations", "representation", reversed(kRepresentationToLocation), Count::many,
                 "the ways of saying where it is"},
                {"links", "link", kLocationToLinks, Count::many, "its links, at either end"}},
      .categories = kLocationCategories,
      .settable = {"category", "parents"},
      .update = update_location,
      .classify =
          [](Writer& writer, Key key, std::string_view category) {
            classify(writer, {"location", key}, category);
          },
      .unclassify = unclassify_location,
      .erasure = own_row,
  };
  for (Attribute& attribute : representation_attributes()) {
    attribute.via = reversed(kRepresentationToLocation) / attribute.via;
    kind.attributes.push_back(std::move(attribute));
  }
  std::ranges::copy(position_fields(), std::back_inserter(kind.settable));
  std::ranges::copy(kAddressFields, std::back_inserter(kind.settable));
  return kind;
}

Kind link_kind() {
  return {
      .name = "link",
      .plural = "links",
      .help = "a relationship between two locations",
      .table = kLinks,
      .label = "name",
      .columns = {"relating", "name", "related", "category"},
      .order = {"relating", "name", "related"},
      .attributes = {{.name = "name", .sql = "$.name", .help = "contains, same as, or any other"},
                     text_column("$.description", "free text"),
                     category_through(kLinks)},
      .steps = {{"relating", "location", kLinkToRelating, Count::one,
                 "the first location, such as the parent"},
                {"related", "location", kLinkToRelated, Count::one, "the dependent one"}},
      .settable = {"name"},
      .update =
          [](Writer& writer, Key link, const Assignments& fields) {
            if (fields.has("name")) rename_link(writer, link, fields.required(fields.text("name"), "name"));
          },
      .classify =
          [](Writer& writer, Key key, std::string_view category) {
            classify(writer, {kLinks, key}, category);
          },
      .unclassify =
          [](Writer& writer, Key key, std::string_view category) {
            unclassify(writer, {kLinks, key}, category);
          },
      .erasure = own_row,
  };
}

void update_move(Writer& writer, Key move, const Assignments& fields) {
  if (fields.has("at")) {
    const auto end = writer.db().integer(
        "SELECT effectivity_end_date FROM applied_location_assignment WHERE key = ?1", {move});
    const Period period{fields.instant("at").value_or(kDawn), end.value_or(kForever)};
    if (period.empty())
      fail(ErrorCode::rule, "a move ends after it starts, but this one would run {}", describe(period));
    writer.update(kMoves, move, {{"effectivity_start_date", bound(period.start)}});
  }
  if (fields.has("latitude") || fields.has("longitude")) {
    const std::optional<double> latitude = fields.number("latitude", "deg");
    const std::optional<double> longitude = fields.number("longitude", "deg");
    if (latitude || longitude)
      require_on_earth({fields.required(latitude, "latitude"), fields.required(longitude, "longitude")});
    writer.update(kMoves, move, {{"latitude", latitude}, {"longitude", longitude}});
  }
  if (fields.has("location")) {
    writer.update(kMoves, move,
                  {{"assigned_location", fields.required(fields.thing("location", "location"), "location")}});
  }
}

// Unlike the move itself, these end when the unit is next installed.
std::vector<Attribute> stay_at_location() {
  constexpr Hop kPlace{"unit_place", "key", "key"};
  static const std::string to = fmt::format("nullif($.finish, {})", kForever);
  static const std::string days = fmt::format(
      "max(0, min($.finish, {{until}}) - nullif(max($.start, {{since}}), {})) / {}.0", kDawn, kMillisPerDay);
  return {{.name = "to",
           .type = Type::instant,
           .sql = to,
           .help = "its own end, or the unit's next move or installation; none while the unit is there",
           .via = kPlace},
          {.name = "days",
           .type = Type::real,
           .sql = days,
           .help = "how long the unit was there, as far as it counts",
           .via = kPlace}};
}

Kind move_kind() {
  return {
      .name = "move",
      .plural = "moves",
      .help = "a unit was put at a location; it holds until the unit's next move",
      .table = kMoves,
      .start = "coalesce($.effectivity_start_date, -99999999999999)",
      .end = R"(coalesce((SELECT min(effectivity_start_date) FROM applied_location_assignment
          WHERE item = $.item
            AND effectivity_start_date > coalesce($.effectivity_start_date, -99999999999999)),
        999999999999999))",
      .label = "at",
      .columns = {"unit", "location", "at"},
      .order = {"at", "unit"},
      .attributes = {{"at", Type::instant, "$.effectivity_start_date",
                      "when; none for a place that it always had"},
                     text_column("$.description", "free text"),
                     {"latitude", Type::real, "$.latitude",
                      "where it stood, if not at the location's own position", "deg"},
                     {"longitude", Type::real, "$.longitude",
                      "where it stood, if not at the location's own position", "deg"}},
      .steps = {{"unit", "unit", kMoveToUnit, Count::one, "what was moved"},
                {"location", "location", kMoveToLocation, Count::one, "where to"}},
      .settable = {"at", "location", "latitude", "longitude"},
      .update = update_move,
      .erasure = own_row,
  };
}

}  // namespace

void add_location_words(Vocabulary& words) {
  for (const auto make : {location_kind, link_kind, representation_kind, move_kind})
    words.kinds.push_back(make());
  std::ranges::move(stay_at_location(), std::back_inserter(words.kind("move").attributes));
  Kind& unit = words.kind("unit");
  unit.attributes.push_back(distance());
  unit.steps.push_back({"location", "location", hops::unit_to_location(), Count::one,
                        "where it is; while fitted, where its outermost host is"});
  unit.steps.push_back({"moves", "move", reversed(kMoveToUnit), Count::many, "its own moves"});

  words.prepositions.insert(
      words.prepositions.end(),
      {{"unit", "in", "location", hops::unit_to_location() / same_place(), "there"},
       {"unit", "within", "location", hops::unit_to_location() / same_or_above(), "there or anywhere below"},
       {"location", "in", "location", same_place() / hops::kChildToParent / same_place(), "children"},
       {"location", "within", "location", same_or_above() / hops::kChildToParent / same_place(),
        "at any depth, without the location itself"},
       {"representation", "of", "location", kRepresentationToLocation, "the ways of saying where it is"},
       {"move", "of", "unit", kMoveToUnit, "its own moves"},
       {"move", "in", "location", kMoveToLocation, "the moves to it"}});
}

}  // namespace stepstore
