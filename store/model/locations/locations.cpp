#include "store/model/locations/locations.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kClassifications = "applied_classification_assignment";

Key ensure_class(Writer& writer, std::string_view name) {
  require_id(name, "category");
  const Key key = category_key(name);
  writer.ensure("class", key, {{"name", name}});
  return key;
}

Cell class_key(const Text& category) { return category ? Cell(category_key(*category)) : Cell(); }

Key classification_key(RowRef item, std::string_view category) {
  return make_key({"classification", item.key, category_key(category)});
}

std::string_view canonical_link_name(std::string_view name) {
  for (const std::string_view known : {kContains, kSameAs}) {
    if (equal_ignoring_ascii_case(name, known)) return known;
  }
  return name;
}

}  // namespace

std::optional<Key> find_location(Database& db, std::string_view id, const Text& category) {
  return db.integer(R"(SELECT key FROM location LEFT JOIN applied_classification_assignment USING (key)
                       WHERE id = ?1 COLLATE NOCASE AND id = ?1 AND +assigned_class IS ?2)",
                    {id, class_key(category)});
}

Key add_location(Writer& writer, const Label& label, const Text& category) {
  if (const auto twin = find_location(writer.db(), label.id, category)) {
    fail(ErrorCode::rule, "{} exists already", describe_row(writer.db(), {"location", *twin}));
  }
  return add_first_location(writer, label, category);
}

Key add_first_location(Writer& writer, const Label& label, const Text& category) {
  require_id(label.id, "location");
  const Key location =
      writer.insert("location", make_key({"location", label.id, class_key(category)}),
                    {{"id", label.id}, {"name", label.name}, {"description", label.description}});
  if (category) set_identifying_category(writer, location, category);
  return location;
}

void set_identifying_category(Writer& writer, Key location, const Text& category) {
  if (!category) return writer.erase({kClassifications, location});
  const Fields fields{
      {"assigned_class", ensure_class(writer, *category)}, {"identifying", true}, {"location", location}};
  if (!writer.ensure(kClassifications, location, fields)) writer.update(kClassifications, location, fields);
}

bool is_identified_by(Database& db, Key location, std::string_view category) {
  return db.exists("SELECT 1 FROM applied_classification_assignment WHERE key = ?1 AND assigned_class = ?2",
                   {location, category_key(category)});
}

bool classify(Writer& writer, RowRef item, std::string_view category) {
  const Key assigned = ensure_class(writer, category);
  if (is_identified_by(writer.db(), item.key, category)) return false;
  return writer.ensure(kClassifications, classification_key(item, category),
                       {{"assigned_class", assigned}, {"identifying", false}, {item.table, item.key}});
}

void unclassify(Writer& writer, RowRef item, std::string_view category) {
  writer.erase({kClassifications, classification_key(item, category)});
}

std::optional<Key> find_link(Database& db, Key relating, Key related, std::string_view name) {
  constexpr std::string_view kLink = R"(
      SELECT key FROM location_relationship
      WHERE relating_location = ?1 AND related_location = ?2 AND name = ?3)";
  name = canonical_link_name(name);
  const auto link = db.integer(kLink, {relating, related, name});
  return link || name != kSameAs ? link : db.integer(kLink, {related, relating, name});
}

Key add_link(Writer& writer, Key relating, Key related, std::string_view name, const Text& description) {
  Database& db = writer.db();
  require_id(name, "link");
  name = canonical_link_name(name);
  if (relating == related)
    fail(ErrorCode::rule, "{} cannot be linked to itself", describe_row(db, {"location", related}));
  if (const auto twin = find_link(db, relating, related, name)) {
    fail(ErrorCode::rule, "{} exists already", describe_row(db, {"location_relationship", *twin}));
  }
  return writer.insert("location_relationship", make_key_near(related, {"link", relating, related, name}),
                       {{"name", name},
                        {"description", description},
                        {"relating_location", relating},
                        {"related_location", related}});
}

void rename_link(Writer& writer, Key link, std::string_view name) {
  require_id(name, "link");
  writer.update("location_relationship", link, {{"name", canonical_link_name(name)}});
}

void set_parents(Writer& writer, Key location, const std::vector<Key>& parents) {
  Database& db = writer.db();
  for (const Key present : db.keys(
           "SELECT relating_location FROM location_relationship WHERE related_location = ?1 AND name = ?2",
           {location, kContains})) {
    if (std::ranges::count(parents, present) == 0)
      writer.erase({"location_relationship", find_link(db, present, location, kContains).value()});
  }
  for (const Key parent : parents) {
    if (!find_link(db, parent, location, kContains)) add_link(writer, parent, location, kContains);
  }
}

Key key_for_move(Key unit, Millis at) { return make_key_near(unit, {"move", unit, at}); }

bool move_unit(Writer& writer, Key unit, Key location, Period period) {
  constexpr std::string_view kMoves = "applied_location_assignment";
  Fields fields{{"item", unit},
                {"assigned_location", location},
                {"effectivity_start_date", bound(period.start)},
                {"effectivity_end_date", bound(period.end)}};
  const auto same_instant = writer.db().integer(
      "SELECT key FROM applied_location_assignment WHERE item = ?1 AND effectivity_start_date IS ?2",
      {unit, bound(period.start)});
  if (same_instant) {
    const bool is_elsewhere = writer.db().exists(
        "SELECT 1 FROM applied_location_assignment WHERE key = ?1 AND assigned_location != ?2",
        {*same_instant, location});
    if (is_elsewhere) fields.insert(fields.end(), {{"latitude", Cell()}, {"longitude", Cell()}});
    return writer.update(kMoves, *same_instant, fields);
  }
  writer.insert(kMoves, key_for_move(unit, period.start), fields);
  return true;
}

}  // namespace stepstore
