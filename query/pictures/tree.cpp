#include <algorithm>
#include <map>
#include <set>

#include "query/pictures/upkeep_columns.hpp"
#include "query/pictures/views.hpp"
#include "query/sql/sets.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

constexpr std::size_t kMaxRows = 1'000'000;
constexpr std::size_t kMaxLevels = 200;
constexpr std::size_t kBetweenReports = 1000;

// Both queries take a thing as ?1 and the instant as ?2. They select a key, null for a leaf, and the columns.
struct Hierarchy {
  std::string_view kind;
  std::vector<Column> columns;
  std::string root;
  std::string children;
};

Hierarchy units() {
  constexpr std::string_view kUnit = R"(unit.id,
      (SELECT part.id FROM product_design_to_individual AS made
       CROSS JOIN product AS part ON part.key = made.relating_product
       WHERE made.key = unit.key), unit.name)";
  return {"unit",
          {{"slot", Type::text},
           {"unit", Type::text},
           {"part", Type::text},
           {"name", Type::text},
           {"since", Type::instant}},
          fmt::format("SELECT key, NULL, {}, NULL FROM product AS unit WHERE key = ?1", kUnit),
          fmt::format(R"(
    SELECT unit.key, position.id, {}, stay.effectivity_start_date
    FROM product_definition_formation AS host
    CROSS JOIN product_definition AS host_view ON host_view.formation = host.key
    CROSS JOIN current_slot AS slot ON slot.relating_product_definition = host_view.key
    CROSS JOIN product_definition_formation AS version ON version.key = slot.key
    CROSS JOIN product AS position ON position.key = version.of_product
    LEFT JOIN product_in_attachment_slot AS stay
      ON stay.relating_product_definition = slot.key AND stay.realized
      AND coalesce(stay.effectivity_start_date <= ?2, true) AND coalesce(stay.effectivity_end_date > ?2, true)
    LEFT JOIN product AS unit ON unit.key = stay.related_product_definition
    WHERE host.of_product = ?1 ORDER BY position.id, unit.id, unit.key)",
                      kUnit)};
}

// A table `same`, whose values are a location and its aliases. Few have any, and a recursion is slow to
// start.
std::string same_place_as(std::string_view location) {
  return fmt::format(R"(json_each(iif(
      EXISTS (SELECT 1 FROM location_relationship WHERE related_location = {0} AND name = 'same as') OR
      EXISTS (SELECT 1 FROM location_relationship WHERE relating_location = {0} AND name = 'same as'),
      (WITH RECURSIVE found (key) AS (SELECT {0}
         UNION SELECT relating_location
         FROM found CROSS JOIN location_relationship ON related_location = found.key AND name = 'same as'
         UNION SELECT related_location
         FROM found CROSS JOIN location_relationship ON relating_location = found.key AND name = 'same as')
       SELECT json_group_array(key) FROM found),
      json_array({0}))) AS same)",
                     location);
}

// A location and its aliases are one node, whose key is the least of theirs.
Hierarchy locations() {
  const std::string select =
      fmt::format(R"(SELECT (SELECT min(same.value) FROM {0}), location.id, location.name,
      (SELECT class.name FROM applied_classification_assignment AS identifying
       CROSS JOIN class ON class.key = identifying.assigned_class WHERE identifying.key = location.key),
      (SELECT gather(unit.key, unit.id) FROM {0}
       CROSS JOIN unit_place AS place CROSS JOIN product AS unit ON unit.key = place.unit
       WHERE place.location = same.value AND place.start <= ?2 AND place.finish > ?2),
      (SELECT gather(alias.key, alias.id) FROM {0} CROSS JOIN location AS alias ON alias.key = same.value
       WHERE same.value != location.key))",
                  same_place_as("location.key"));
  return {"location",
          {{"location", Type::text},
           {"name", Type::text},
           {"category", Type::text},
           {"units", Type::text},
           {"aliases", Type::text}},
          select + " FROM location WHERE location.key = ?1",
          fmt::format(R"({} FROM {}
    CROSS JOIN location_relationship AS link ON link.relating_location = same.value AND link.name = 'contains'
    CROSS JOIN location ON location.key = link.related_location ORDER BY location.id, location.key)",
                      select, same_place_as("?1"))};
}

Hierarchy parts() {
  return {
      "part",
      {{"part", Type::text}, {"name", Type::text}, {"quantity", Type::real}, {"parent_version", Type::text}},
      "SELECT key, id, nullif(name, id), NULL, NULL FROM product WHERE key = ?1",
      R"(
    SELECT part.key, part.id, nullif(part.name, part.id), sum(coalesce(usage.quantity, 1)),
      iif((SELECT count(*) FROM product_definition_formation WHERE of_product = ?1) > 1, parent.id, NULL)
    FROM product_definition_formation AS parent
    CROSS JOIN product_definition AS parent_view ON parent_view.formation = parent.key
    CROSS JOIN next_assembly_usage_occurrence AS usage ON usage.relating_product_definition = parent_view.key
    CROSS JOIN product_definition AS child_view ON child_view.key = usage.related_product_definition
    CROSS JOIN product_definition_formation AS child ON child.key = child_view.formation
    CROSS JOIN product AS part ON part.key = child.of_product
    WHERE parent.of_product = ?1
    GROUP BY parent.key, part.key ORDER BY parent.id, parent.key, part.id, part.key)"};
}

// Its first cell is the key, until the depth takes that place.
using TreeNode = Row;

const Key* key_of(const TreeNode& node) { return std::get_if<Key>(&node.front()); }

// Of the names of one place, the first stays.
void drop_repeats(std::vector<TreeNode>& nodes) {
  std::set<Key> seen;
  std::erase_if(nodes, [&](const TreeNode& node) { return !seen.insert(*key_of(node)).second; });
}

class Forest {
 public:
  Forest(Call& call, Hierarchy hierarchy, Millis instant)
      : call_(call), hierarchy_(std::move(hierarchy)), instant_(instant), upkeep_(call, instant) {
    if (upkeep_.is_wanted() && hierarchy_.kind != "unit")
      fail_at(call.span("set"), ErrorCode::invalid, "only units have meters and deadlines");
    hierarchy_.columns.insert(hierarchy_.columns.begin(), {"depth", Type::integer});
  }

  // A thing that lies below another is shown there, and not as a root as well.
  Answer grow(const std::vector<Key>& things) {
    std::vector<TreeNode> roots;
    roots.reserve(things.size());
    for (const Key thing : things) roots.push_back(std::move(read(hierarchy_.root, thing).at(0)));
    std::ranges::stable_sort(
        roots, {}, [](const TreeNode& node) { return std::pair(to_string(node[1]), to_string(node[2])); });
    drop_repeats(roots);
    const std::set<Key> below = all_below(roots);
    for (const TreeNode& root : roots) {
      if (!below.contains(*key_of(root))) add(root);
    }
    for (const TreeNode& root : roots) {
      if (!shown_.contains(*key_of(root))) add(root);  // part of a cycle that a merge has left
    }
    note_missing_children();
    upkeep_.add_columns(hierarchy_.columns);
    return answer_of(Shape::tree, std::move(hierarchy_.columns), std::move(rows_));
  }

 private:
  std::vector<TreeNode> read(const std::string& sql, Key key) {
    if (++reads_ % kBetweenReports == 0) call_.monitor().progress("reading", reads_, 0);
    std::vector<bool> lists;
    lists.reserve(hierarchy_.columns.size());
    for (const Column& column : hierarchy_.columns)
      lists.push_back(column.name == "units" || column.name == "aliases");
    const Answer answer = answer_of(hierarchy_.columns, lists, call_.db().query(sql, {key, instant_}));
    std::vector<TreeNode> nodes;
    for (TreeNode node; answer.rows->next(node);) nodes.push_back(node);
    return nodes;
  }

  void note_missing_children() {
    for (Rows rows = call_.db().query(
             "SELECT key, id FROM incomplete_assembly CROSS JOIN product USING (key) ORDER BY id");
         rows.next();) {
      if (shown_.contains(rows.integer(0)))
        call_.report(
            fmt::format("part {} has children that its file does not hold", quote_name(rows.text(1))));
    }
  }

  std::set<Key> all_below(const std::vector<TreeNode>& roots) {
    std::vector<Key> waiting;
    waiting.reserve(roots.size());
    for (const TreeNode& root : roots) waiting.push_back(*key_of(root));
    std::set<Key> below;
    while (!waiting.empty()) {
      const Key parent = waiting.back();
      waiting.pop_back();
      if (children_.contains(parent)) continue;
      std::vector<TreeNode>& children = children_[parent] = read(hierarchy_.children, parent);
      if (hierarchy_.kind == "location") drop_repeats(children);
      for (const TreeNode& child : children) {
        if (key_of(child) != nullptr && below.insert(*key_of(child)).second)
          waiting.push_back(*key_of(child));
      }
    }
    return below;
  }

  void add(const TreeNode& node) {
    if (rows_.size() == kMaxRows || path_.size() == kMaxLevels) {
      throw Error(ErrorCode::limit,
                  fmt::format("a tree may have {} rows and {} levels", kMaxRows, kMaxLevels),
                  "start further down, or ask with within");
    }
    rows_.emplace_back(node).front() = std::ssize(path_);
    const Key* key = key_of(node);
    upkeep_.add_cells(key, rows_.back());
    if (key == nullptr || std::ranges::count(path_, *key) > 0) return;
    shown_.insert(*key);
    path_.push_back(*key);
    for (const TreeNode& child : children_.at(*key)) add(child);
    path_.pop_back();
  }

  Call& call_;
  Hierarchy hierarchy_;
  Millis instant_;
  UpkeepColumns upkeep_;
  std::size_t reads_ = 0;
  std::map<Key, std::vector<TreeNode>> children_;
  std::set<Key> shown_;
  std::vector<Key> path_;
  std::vector<Row> rows_;
};

}  // namespace

Answer tree(Call& call) {
  const Scope scope = scope_of(call.context(), call.set());
  if (!scope.instant) {
    throw Error(ErrorCode::invalid, "a tree is of one instant", "write at and a date, or ask for a timeline",
                call.span("set"));
  }
  const ThingList things = list_things(call.context(), call.set());
  for (const auto make : {units, locations, parts}) {
    if (Hierarchy hierarchy = make(); hierarchy.kind == things.kind->name)
      return Forest(call, std::move(hierarchy), scope.period.start).grow(things.keys);
  }
  fail_at(call.span("set"), ErrorCode::invalid, "a tree is of units, locations or parts, not of {}",
          things.kind->plural);
}

}  // namespace stepstore::assist
