#include <cmath>
#include <unordered_map>

#include "store/base/text.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/new_layout_parts.hpp"
#include "store/model/placement/waivers.hpp"

namespace stepstore::placement {
namespace {

constexpr std::string_view kComponentNoun = "component";

const std::string& part_id_of(const Component& component) {
  return trim(component.part).empty() ? component.package : component.part;
}

bool is_in_same_place(const Component& one, const Component& other) {
  constexpr double kLever = 100;  // a turn counts once it moves a point this far out
  if (!one.position || !other.position) return !one.position && !other.position;
  return one.side == other.side && distance(*one.position, *other.position) <= kTolerance &&
         distance(turned({kLever, 0}, one.rotation), turned({kLever, 0}, other.rotation)) <= kTolerance &&
         std::abs(one.offset - other.offset) <= kTolerance;
}

// Only their packages and positions tell those of one designator apart.
Matching match_components(const std::vector<Component>& stored, const std::vector<Component>& given) {
  std::unordered_map<std::string_view, std::vector<Index>> by_id;
  for (Index i = 0; i < stored.size(); ++i) by_id[stored[i].id].push_back(i);
  const auto namesakes = [&](Index i) -> const std::vector<Index>& { return by_id[given[i].id]; };
  Matching matching(stored.size(), given.size());
  matching.pair_up(namesakes, [&](Index a, Index b) {
    return is_in_same_place(stored[a], given[b]) && stored[a].package == given[b].package;
  });
  matching.pair_up(namesakes, [&](Index a, Index b) { return stored[a].package == given[b].package; });
  matching.pair_up(namesakes, [](Index, Index) { return true; });
  return matching;
}

class ComponentUpdate {
 public:
  ComponentUpdate(LayoutUpdate& update, PartShapes shapes)
      : update_(update), writer_(update.writer), shapes_(shapes) {
    Rows rows = writer_.db().query(R"(
        SELECT c.key, p.id FROM assembly_component AS c CROSS JOIN product_definition AS d ON d.key = c.derived_from
        CROSS JOIN product_definition_formation AS v ON v.key = d.formation
        CROSS JOIN product AS p ON p.key = v.of_product WHERE c.board = ?1)",
                                   {update.stored.key});
    while (rows.next()) part_ids_.emplace(rows.integer(0), rows.text(1));
    // Of several that differ, the tallest is the safe one to go by.
    for (const Component& component : update.stored.components) {
      const Component*& known = designs_[{part_ids_[component.key], component.package}];
      if (known == nullptr || known->height < component.height) known = &component;
    }
  }

  Key add(const Component& given) {
    update_.note(kComponentNoun, "came", quote_name(given.id));
    return add_component(writer_, update_.stored.key, completed(given, nullptr),
                         {.part_view = view_of(given)});
  }

  Key revise(const Component& stored, const Component& given) {
    const bool has_moved = !is_in_same_place(stored, given);
    const bool has_changed = redesign(stored, completed(given, &stored));
    if (has_moved || stored.is_gone) {
      const std::optional<Point>& at = given.position;
      writer_.update(kComponents, stored.key,
                     {{"x", at ? Cell(at->x) : Cell()},
                      {"y", at ? Cell(at->y) : Cell()},
                      {"rotation", given.rotation},
                      {"side", word_for(given.side)},
                      {"mounting_offset", given.offset},
                      {"gone", std::nullopt}});
      end_waivers(writer_, {kComponents, stored.key});
      update_.note(kComponentNoun, stored.is_gone ? "came" : "moved", quote_name(stored.id));
    }
    if (has_changed) update_.note(kComponentNoun, "changed part, package or size", quote_name(stored.id));
    return stored.key;
  }

 private:
  std::optional<Key> view_of(const Component& component) {
    const std::string& id = part_id_of(component);
    if (trim(id).empty()) return std::nullopt;
    const auto [entry, is_new] = views_.try_emplace(id);
    if (is_new) {
      const std::optional<Key> part = find_part(writer_.db(), id);
      entry->second = part_view(writer_, part ? *part : add_part(writer_, {id}));
    }
    return entry->second;
  }

  [[nodiscard]] bool is_same_part(const Component& stored, const Component& given) const {
    return trim(part_ids_.at(stored.key)) == trim(part_id_of(given));
  }

  // With what the file does not say taken from the component as it was, or else from another of the same part
  // and package. A height of 0 often stands for one that nobody gave.
  [[nodiscard]] Component completed(Component given, const Component* before) const {
    if (before == nullptr || before->package != given.package || !is_same_part(*before, given)) {
      const auto twin = designs_.find({part_id_of(given), given.package});
      if (twin == designs_.end()) return given;
      before = twin->second;
    }
    if (shapes_ == PartShapes::unknown) given.outline = before->outline;
    if (given.height.value_or(0) == 0 && before->height) given.height = before->height;
    if (before->depth) given.depth = before->depth;
    return given;
  }

  // True if that changed it.
  bool redesign(const Component& stored, const Component& given) {
    Fields fields{{"package", given.package.empty() ? Cell() : Cell(given.package)},
                  {"height", given.height},
                  {"depth", given.depth}};
    if (!is_same_part(stored, given)) fields.push_back({"derived_from", view_of(given)});
    if (!is_same_shape(stored.outline, given.outline))
      fields.push_back({"outline", store_outline(writer_, given.outline)});
    return writer_.update(kComponents, stored.key, fields);
  }

  LayoutUpdate& update_;
  Writer& writer_;
  PartShapes shapes_;
  std::unordered_map<Key, std::string> part_ids_;                            // of the stored components
  std::map<std::pair<std::string, std::string>, const Component*> designs_;  // by part and package
  std::map<std::string, Key> views_;
};

bool is_named_by_a_requirement(Database& db, Key component) {
  return db.exists(R"(
      WITH own AS (SELECT key FROM shape_aspect WHERE component = ?1)
      SELECT 1 FROM group_member WHERE component = ?1 OR feature IN own
      UNION ALL SELECT 1 FROM applied_group_assignment WHERE component = ?1 OR feature IN own
      UNION ALL SELECT 1 FROM requirement_assignment WHERE component = ?1 OR feature IN own)",
                   {component});
}

}  // namespace

Matching update_components(LayoutUpdate& update, PartShapes shapes) {
  const std::vector<Component>& given = update.layout.components;
  Matching matching = match_components(update.stored.components, given);
  ComponentUpdate components(update, shapes);
  update.component_keys.reserve(given.size());
  for (Index i = 0; i < given.size(); ++i) {
    update.writer.monitor().progress("placing components", i, given.size());
    const std::optional<Index> stored = matching.stored_of(i);
    update.component_keys.push_back(stored ? components.revise(update.stored.components[*stored], given[i])
                                           : components.add(given[i]));
  }
  return matching;
}

void retire_components(LayoutUpdate& update, const Matching& matching) {
  Writer& writer = update.writer;
  for (Index i = 0; i < update.stored.components.size(); ++i) {
    if (matching.is_kept(i)) continue;
    const Component& component = update.stored.components[i];
    if (!component.is_gone) update.note(kComponentNoun, "went", quote_name(component.id));
    if (is_named_by_a_requirement(writer.db(), component.key)) {
      if (writer.update(kComponents, component.key, {{"x", std::nullopt}, {"y", std::nullopt}, {"gone", 1}}))
        end_waivers(writer, {kComponents, component.key});
      continue;
    }
    // The usage that a STEP file gave it takes the component along.
    const auto usage =
        writer.db().integer("SELECT usage FROM assembly_component WHERE key = ?1", {component.key});
    writer.erase(usage ? RowRef{"next_assembly_usage_occurrence", *usage}
                       : RowRef{kComponents, component.key});
  }
}

}  // namespace stepstore::placement
