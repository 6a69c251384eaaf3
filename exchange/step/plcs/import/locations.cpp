#include "store/model/locations/locations.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

struct Classes {
  Text identifying;
  std::vector<std::string> all;
};

// Other programs have no role for the identifying category, so theirs is the first.
Classes classes_of(const Import& import, Instance item) {
  const Relation& kind = import.mapping.classification;
  Classes classes;
  for (const Instance assignment : item.users(kind.entity, kind.to)) {
    const Text name = class_name(import, assignment.follow(kind.from));
    const std::string role = role_of(assignment);
    if (!name || role == kValueOfProperty) continue;
    classes.all.push_back(*name);
    import.mapped(assignment);
    if (role == kIdentifyingCategory || (role != kFurtherCategory && !classes.identifying))
      classes.identifying = name;
  }
  return classes;
}

struct Described {
  Instance instance;
  Label label;
  Classes classes;

  [[nodiscard]] std::pair<std::string, std::string> identity() const {
    return {label.id, fold(classes.identifying.value_or(""))};
  }
};

Described describe_location(const Import& import, Instance location) {
  Label label{"", import.text(location, "location.name"), import.text(location, "location.description")};
  if (!label.name) label.name = assigned_name(import, location);
  for (const Text& id : {import.text(location, "location.id"), assigned_id(import, location), label.name}) {
    if (label.id.empty() && id && !trim(*id).empty()) label.id = *id;
  }
  if (identification_of(import, location).text("description") == kIdStandsForName) label.name.reset();
  return {location, label, classes_of(import, location)};
}

// A location that the store has already keeps what it has, and gains what it lacks.
Key find_or_add(Import& import, const Described& location) {
  const Label& label = location.label;
  const auto known = find_location(import.writer.db(), label.id, location.classes.identifying);
  if (!known) return add_location(import.writer, label, location.classes.identifying);
  Rows row = import.writer.db().query(
      "SELECT coalesce(name, ?2), coalesce(description, ?3) FROM location WHERE key = ?1",
      {*known, label.name, label.description});
  row.next();
  import.writer.update("location", *known, {{"name", row.cell(0)}, {"description", row.cell(1)}});
  return *known;
}

void add_locations(Import& import) {
  std::vector<Described> locations;
  std::map<std::pair<std::string, std::string>, int> uses;
  for (const Instance location : import.graph.all("location")) {
    ++uses[locations.emplace_back(describe_location(import, location)).identity()];
  }
  for (Described& location : locations) {
    import.tick();
    Label& label = location.label;
    // Two instances are two places, however alike. The source's key keeps them apart from another file's too.
    if (label.id.empty() || uses[location.identity()] > 1) {
      if (!label.name && !label.id.empty()) label.name = label.id;
      label.id += fmt::format("#{}-{:.6}", location.instance.number(), format_key(import.source));
      import.findings.add(kAssumed, location.instance.place(),
                          fmt::format("the location has no id of its own, and gets {}", quote(label.id)));
    }
    const Key key = find_or_add(import, location);
    import.bind(location.instance, key);
    for (const std::string& name : location.classes.all) classify(import.writer, {"location", key}, name);
  }
}

Key location_at(const Import& import, Instance relation, std::string_view attribute) {
  const Instance location = relation.follow(attribute);
  if (!location.is("location")) fail(ErrorCode::invalid, "its {} is no location", attribute);
  return import.row_of(location).value();
}

// `taken` are the rows that other links of this file have become.
void add_link(Import& import, Instance link, std::map<std::string, Instance>& plain_names,
              std::set<Key>& taken) {
  const Key relating = location_at(import, link, import.mapping.link.from);
  const Key related = location_at(import, link, import.mapping.link.to);
  std::string name = name_or_class(import, link).value_or("");
  if (trim(name).empty()) name = "related to";
  if (const std::string term = as_term(name); !import.is_export && (term == kContains || term == kSameAs))
    name = term;
  const Classes classes = classes_of(import, link);
  const auto means_contains = [&](const std::string& each) {
    return std::ranges::count(import.hierarchy_links, fold(each), fold) > 0;
  };
  if (means_contains(name) || std::ranges::any_of(classes.all, means_contains)) name = kContains;
  if (name != kContains && name != kSameAs) plain_names.emplace(name, link);
  auto key = find_link(import.writer.db(), relating, related, name);
  const bool is_second = key && taken.contains(*key);
  if (!key || is_second) {
    const Text description = import.text(link, "description");
    key = is_second ? import.writer.insert("location_relationship", import.new_key(link),
                                           {{"name", name},
                                            {"description", description},
                                            {"relating_location", relating},
                                            {"related_location", related}})
                    : stepstore::add_link(import.writer, relating, related, name, description);
    if (const Text id = import.text(link, "id"))
      import.writer.update("location_relationship", *key, {{"id", id}});
    import.origins.emplace_back(*key, link.number());
  }
  taken.insert(*key);
  for (const std::string& each : classes.all) classify(import.writer, {"location_relationship", *key}, each);
}

void add_move(Import& import, Instance assignment, Key unit, Period period) {
  const Key location = location_at(import, assignment, import.mapping.placing.from);
  Database& db = import.writer.db();
  constexpr std::string_view kSameInstant =
      "SELECT key, assigned_location FROM applied_location_assignment WHERE item = ?1 AND "
      "effectivity_start_date IS ?2";
  if (period.empty())
    fail(ErrorCode::rule, "a period ends after it starts, but this one runs {}", stepstore::describe(period));
  if (Rows same = db.query(kSameInstant, {unit, bound(period.start)}); same.next()) {
    if (same.integer(1) == location) return;
    fail(ErrorCode::rule, "a unit moves to one place at a time, and this one has another {}",
         stepstore::describe(Period{period.start}));
  }
  move_unit(import.writer, unit, location, period);
  const Key move = db.integer(kSameInstant, {unit, bound(period.start)}).value();
  import.bind(assignment, move);
  if (const Text description = import.text(assignment, "description"))
    import.writer.update("applied_location_assignment", move, {{"description", description}});
}

void add_moves(Import& import, Instance assignment) {
  const std::string_view attribute = import.mapping.placing.to;
  for (const Instance item :
       import.is_arm ? std::vector{assignment.follow(attribute)} : assignment.follow_all(attribute)) {
    if (!import.is_of(item, ProductKind::unit)) {
      import.leave_in_source(assignment, "what it places is no unit");
      continue;
    }
    for (const Validity& each : validities_of(import, assignment)) {
      if (each.planned || is_plan(assignment)) {
        import.leave_in_source(assignment, "the place is only planned");
      } else {
        add_move(import, assignment, import.product_of(item)->key, each.period);
      }
    }
  }
}

}  // namespace

void import_locations(Import& import) {
  add_locations(import);
  std::map<std::string, Instance> plain_names;
  std::set<Key> taken;
  for (const Instance link : import.graph.all(import.mapping.link.entity)) {
    import.attempt(link, [&] { add_link(import, link, plain_names, taken); });
  }
  for (const auto& [name, link] : plain_names) {
    import.findings.add(
        kPlainLink, link.place(),
        fmt::format(
            "links called {0} are kept as plain links; only \"{1}\" and \"{2}\" count for in and within. "
            "If they make a hierarchy: update links where name = {0} with name = \"{1}\"",
            quote(name), kContains, kSameAs));
  }
  for (const Instance assignment : import.graph.all(import.mapping.placing.entity)) {
    import.attempt(assignment, [&] { add_moves(import, assignment); });
  }
}

}  // namespace stepstore::part21
