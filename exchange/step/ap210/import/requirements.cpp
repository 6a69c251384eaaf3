#include "store/model/placement/requirements.hpp"

#include <algorithm>

#include "exchange/step/ap210/import/account.hpp"
#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/bans.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

bool is_requirement(Instance instance) { return instance.is(kRequirements); }

bool is_spacing(Instance requirement) {
  return requirement.is("assembly_spacing_requirement") ||
         requirement.is("assembly_group_spacing_requirement") || is_placement_clearance(requirement);
}

Instances only_requirements(Instances instances) {
  std::erase_if(instances, [](Instance each) { return !is_requirement(each); });
  return instances;
}

Instances items_in(Instance group, std::string_view assignment) {
  Instances items;
  for (const Instance each : group.users(assignment, "assigned_group"))
    std::ranges::copy(each.follow_all("items"), std::back_inserter(items));
  return items;
}

Instances bases_of(Instance requirement) {
  const Instances groups =
      related_to(requirement, {"group_relationship", "name", "relating_group", "related_group"}, kBasis);
  return groups.empty() ? items_in(requirement, "applied_group_assignment") : groups;
}

Instances assigned_objects(Instance requirement) {
  Instances objects;
  for (const Instance tie : requirement.users("assigned_requirement", "items")) {
    std::ranges::copy(items_in(tie.follow("assigned_group"), "requirement_assigned_object"),
                      std::back_inserter(objects));
  }
  return objects;
}

Instances requirements_of_group(Instance group) {
  return only_requirements(joined_to(group, kViewLink, kDerivedFrom));
}

Instances restrictions_of(Instance area) {
  Instances found;
  for (const Instance property : properties_of(area)) {
    for (const Instance shape : representations_of(property)) {
      for (const RegionTerms& terms : {kAreaTerms, kVolumeTerms})
        std::ranges::copy(relating_to(shape, kRepresentationLink, terms.restricted),
                          std::back_inserter(found));
    }
  }
  return found;
}

Instances requirements_of_restriction(Instance restriction) {
  Instances found;
  for (const Instance link : restriction.users("property_definition_representation", "used_representation"))
    found.push_back(owner_of(link.follow("definition")));
  return only_requirements(found);
}

Limits limits_of(const Import& import, Instance restriction) {
  const std::string_view permitted = words_in(restriction, kPermitted).value_or("");
  if (!says(permitted, "true") && !says(permitted, "false"))
    fail(ErrorCode::invalid, "it does not say whether components are permitted");
  Limits limits{.permitted = says(permitted, "true")};
  for (const auto& [name, member, is_maximum] : kLimitTerms) {
    for (const Instance value : related_to(restriction, kRepresentationLink, name)) {
      const Tolerance tolerance = tolerance_of(import, value);
      limits.*member = is_maximum ? tolerance.highest() : tolerance.lowest();
      if (*(limits.*member) < 0) fail(ErrorCode::rule, "its {} is negative", name);
    }
  }
  return limits;
}

class RequirementReader {
 public:
  explicit RequirementReader(BoardReading& board)
      : board_(board), file_(board.file), import_(file_.import), writer_(import_.writer) {}

  void read() {
    for (const Instance group : placement_groups(file_.graph)) read_group(group);
    add_requirements();
    for (const Instance requirement : requirements_) {
      if (is_spacing(requirement)) {
        file_.tolerate(part21::kModuleRule, requirement,
                       "this spacing is kept in words only, and is not checked",
                       [&] { read_spacing(board_, requirement); });
      } else if (requirement.is("item_restricted_requirement")) {
        file_.tolerate(part21::kModuleRule, requirement, "the basis of this requirement is left out",
                       [&] { read_basis(requirement); });
      }
      read_assignments(requirement);
      read_bans(requirement);
    }
    for (const Instance group : groups_) link_group(group);
    for (const Instance area : board_.areas) {
      for (const Instance restriction : restrictions_of(area))
        import_.attempt(restriction, [&] { read_restriction(area, restriction); });
    }
    read_waivers(board_, requirements_);
  }

 private:
  [[nodiscard]] Key key_of(Instance instance) const { return board_.row_of(instance).value().key; }

  [[nodiscard]] bool is_here(Instance thing) const {
    return board_.row_of(thing) || board_.components_of_design.contains(thing.number());
  }

  [[nodiscard]] std::optional<Key> definition_of(Instance view) const {
    return import_.is_of(view, part21::ProductKind::part) ? import_.row_of(view) : std::nullopt;
  }

  [[nodiscard]] std::string view_id(Instance view) const {
    return import_.text(view, "product_definition.id").value_or("");
  }

  void read_group(Instance group) {
    Instances given = joined_to(group, kViewLink, kGroupMember);
    std::ranges::copy(joined_by_property(group, kGroupMember), std::back_inserter(given));
    if (given.empty() && file_.stored.insert(group.number()).second) {
      import_.findings.add(part21::kModuleRule, group.place(),
                           "a group needs at least one member, so this one is left out");
    }
    std::vector<RowRef> members;
    for (const Instance member : given) {
      const std::optional<RowRef> row = board_.row_of(member);
      if (row && (row->table == kComponents || member.is("component_feature"))) members.push_back(*row);
    }
    if (members.empty()) return;
    if (members.size() < given.size()) {
      import_.findings.add(part21::kModuleRule, group.place(),
                           fmt::format("the group is read without {} that the board lacks",
                                       counted(given.size() - members.size(), "member")));
    }
    const Key key = add_group(writer_, board_.key, view_id(group), definition_of(group));
    set_members(writer_, key, members);
    board_.keep(group, {kGroups, key});
    groups_.push_back(group);
  }

  void link_group(Instance group) {
    std::vector<Key> requirements;
    for (const Instance requirement : requirements_of_group(group))
      requirements.push_back(key_of(requirement));
    if (requirements.empty()) requirements.push_back(missing_requirement(group, view_id(group)));
    set_requirements(writer_, key_of(group), requirements);
    for (const Instance shape : properties_of(group)) {
      for (const Instance aspect : shape.users("shape_aspect", "of_shape")) confine_group(group, aspect);
    }
  }

  void confine_group(Instance group, Instance aspect) {
    for (const RegionTerms& terms : {kAreaTerms, kVolumeTerms}) {
      for (const Instance area : joined_to(aspect, kAspectLink, terms.confines)) {
        if (board_.row_of(area) && (area.is(kAreaTerms.entity) || area.is(kVolumeTerms.entity))) {
          confine(writer_, key_of(group), key_of(area));
        } else {
          import_.findings.add(
              part21::kModuleRule, group.place(),
              fmt::format("#{} is no area of its board, so it is not confined there", area.number()));
        }
      }
    }
  }

  Key missing_requirement(Instance instance, std::string_view stem) {
    import_.findings.add(part21::kModuleRule, instance.place(),
                         "it names no requirement, so one is made for it");
    return implied_requirement(writer_, board_.key, stem);
  }

  // Those that the board's restrictions and groups name, or that name something of it.
  [[nodiscard]] Instances direct_requirements() const {
    Instances found =
        file_.graph.all(kBoardEntity).size() == 1 ? placement_requirements(file_.graph) : Instances();
    const auto add = [&](const Instances& more) { found.insert(found.end(), more.begin(), more.end()); };
    for (const Instance area : board_.areas) {
      for (const Instance restriction : restrictions_of(area)) add(requirements_of_restriction(restriction));
    }
    for (const Instance group : groups_) add(requirements_of_group(group));
    const auto is_on_board = [&](Instance thing) { return is_here(thing); };
    for (const Instance requirement : file_.graph.all(kRequirements)) {
      if (std::ranges::any_of(assigned_objects(requirement), is_on_board) ||
          std::ranges::any_of(spaced_things(requirement), is_on_board))
        found.push_back(requirement);
    }
    return found;
  }

  void add_requirements() {
    Instances waiting = direct_requirements();
    for (std::size_t i = 0; i < waiting.size(); ++i) {
      const Instance next = waiting[i];
      if (board_.row_of(next)) continue;
      add_one_requirement(next);
      for (const Instances& more : {bases_of(next), assigned_objects(next)})
        std::ranges::copy_if(more, std::back_inserter(waiting), is_requirement);
    }
  }

  // In other files than ours, the id and the description are those of its product.
  void add_one_requirement(Instance view) {
    const Instance product = is_implied(view) ? Instance() : import_.product_instance(view);
    Text description = import_.text(product, "description");
    if (!description) description = import_.text(view, "product_definition.description");
    const NewRequirement requirement{import_.text(product, "id").value_or(view_id(view)), description,
                                     definition_of(view)};
    board_.keep(view, {kRequirements, add_requirement(writer_, board_.key, requirement)});
    requirements_.push_back(view);
    if (view.is("layout_spacing_requirement") && !is_placement_clearance(view)) {
      import_.findings.add(part21::kLeftInSource, view.place(),
                           "a layout spacing requirement is kept in words only, and is not checked");
    }
  }

  // The requirement at the end of the chain of bases so far.
  Key last_basis(Key requirement) {
    Key last = requirement;
    while (bases_.contains(last)) last = bases_[last];
    while (requirement != last) requirement = std::exchange(bases_[requirement], last);
    return last;
  }

  void read_basis(Instance requirement) {
    const Instances bases = bases_of(requirement);
    if (bases.empty()) fail(ErrorCode::invalid, "no requirement or feature of a part is named");
    const Instance basis = bases.front();
    const std::optional<RowRef> row =
        is_requirement(basis) ? board_.row_of(basis) : file_.part_feature(basis);
    if (!row) unreadable(basis, "is neither a requirement nor a feature of a part");
    if (last_basis(row->key) == key_of(requirement))
      fail(ErrorCode::rule, "no requirement is based on itself");
    set_basis(writer_, key_of(requirement), *row);
    bases_[key_of(requirement)] = row->key;
  }

  // What holds for a part or a package holds for each component that is made to it.
  [[nodiscard]] std::vector<RowRef> rows_for(Instance object) const {
    std::vector<RowRef> rows;
    if (const auto made = board_.components_of_design.find(object.number());
        made != board_.components_of_design.end()) {
      for (const Key component : made->second) rows.push_back({kComponents, component});
    } else if (const auto row = board_.row_of(object)) {
      if (row->table != kBoards) rows.push_back(*row);
    } else if (const auto feature = file_.part_feature(object)) {
      rows.push_back(*feature);
    }
    return rows;
  }

  void read_assignments(Instance requirement) {
    for (const Instance object : assigned_objects(requirement)) {
      if (object == requirement) continue;
      for (const RowRef& row : rows_for(object)) assign(writer_, key_of(requirement), row);
    }
  }

  void read_bans(Instance requirement) {
    for (const Instance property : properties_of(requirement)) {
      const std::string_view word = property.text("description");
      if (property.text("name") == kForbids && std::ranges::count(kClashes, word) > 0)
        forbid(writer_, board_.key, value_for<Clash>(kClashes, word), key_of(requirement));
    }
  }

  // Whether it is assigned to certain components, none of which is on the board. Stored with no assignment,
  // its restrictions would bind them all.
  [[nodiscard]] bool is_for_others(Instance requirement) const {
    const Instances objects = assigned_objects(requirement);
    const auto narrows = [](Instance each) {
      return each.is("package") || each.is("packaged_part") || each.is("component_definition");
    };
    return std::ranges::any_of(objects, narrows) &&
           std::ranges::none_of(objects, [&](Instance each) { return is_here(each); });
  }

  void read_restriction(Instance area, Instance restriction) {
    const Limits limits = limits_of(import_, restriction);
    const Instances requirements = requirements_of_restriction(restriction);
    account_for_restriction(import_, restriction);
    if (requirements.empty()) {
      const Key made =
          missing_requirement(restriction, import_.text(area, "shape_aspect.name").value_or("area"));
      add_restriction(writer_, key_of(area), made, limits);
    }
    for (const Instance requirement : requirements) {
      if (is_for_others(requirement)) {
        import_.leave_in_source(restriction, "it binds only components that the board lacks");
      } else {
        add_restriction(writer_, key_of(area), key_of(requirement), limits);
      }
    }
  }

  BoardReading& board_;
  FileReading& file_;
  Import& import_;
  Writer& writer_;
  Instances groups_;
  Instances requirements_;
  std::unordered_map<Key, Key> bases_;
};

}  // namespace

void read_requirements(BoardReading& board) { RequirementReader(board).read(); }

}  // namespace stepstore::ap210
