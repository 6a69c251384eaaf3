#include <fmt/format.h>

#include <algorithm>

#include "exchange/step/ap210/export/section.hpp"
#include "exchange/step/ap210/parties.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/tables.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;
using part21::Argument;
using std::nullopt;

const RegionTerms& terms_of(const Area& area) { return area.extent ? kVolumeTerms : kAreaTerms; }

Text unless_empty(const std::string& text) { return text.empty() ? Text() : text; }

class RequirementWriter {
 public:
  RequirementWriter(Section& section, WrittenBoard& written)
      : section_(section),
        out_(section.out),
        shapes_(section.shapes),
        written_(written),
        board_(written.board) {}

  void write(Monitor& monitor) {
    for (const Area& area : board_.areas) write_area(area);
    for (const Requirement& requirement : board_.requirements) write_requirement(requirement);
    for (const Group& group : board_.groups) write_group(group);
    for (const Restriction& restriction : board_.restrictions) write_restriction(restriction);
    for (const Requirement& requirement : board_.requirements) {
      if (requirement.spacing) write_spacing(instance(requirement), *requirement.spacing);
      write_basis(requirement);
      write_assignments(requirement);
    }
    for (const Ban& ban : board_.bans)
      section_.note(instance(board_.requirements[ban.requirement]), kForbids, word_for(ban.clash));
    if (board_.waivers.empty()) return;
    for (const Violation& violation : evaluate(board_, monitor)) {
      if (violation.waiver) write_waiver(violation);
    }
  }

 private:
  template <typename Thing>
  [[nodiscard]] Ref instance(const Thing& thing) const {
    return written_.things.at(thing.key);
  }

  // Of a thing on the board, or of a feature of a part.
  Ref instance_for(Key key) {
    const auto found = written_.things.find(key);
    return found != written_.things.end() ? found->second : section_.part_feature(key);
  }

  // A file may have given a requirement a product, and the store then has that.
  Ref version_for(const Requirement& requirement) {
    const auto view = section_.db.integer(
        "SELECT definition FROM predefined_requirement_view_definition WHERE key = ?1", {requirement.key});
    return view ? section_.version_of(*view) : section_.implied_requirement(requirement.id);
  }

  void write_area(const Area& area) {
    const Ref self = written_.things[area.key] =
        out_.add(terms_of(area).entity,
                 {area.id, unless_empty(area.description), written_.view, Argument::enumeration("F")});
    if (area.is_on(Side::top)) section_.relate_aspects(kMountingSurface, self, written_.top);
    if (area.is_on(Side::bottom)) section_.relate_aspects(kMountingSurface, self, written_.bottom);
    const Ref shape = area.extent            ? shapes_.solid(area.outline)
                      : area.outline.empty() ? shapes_.blank()
                                             : shapes_.curves(area.outline, written_.shape);
    out_.add(area.extent ? "shape_definition_representation" : "property_definition_representation",
             {section_.property_of(self), shape});
    area_shapes_.push_back(shape);
    if (area.extent)
      section_.property(self, kExtent, shapes_.tolerance(area.extent->bottom, area.extent->top));
    if (area.is_whole_side) section_.note(self, kWholeSide, "true");
    if (area.origin) write_origin(self, *area.origin);
  }

  void write_origin(Ref area, const AreaOrigin& origin) {
    section_.note(area, kNameInLayout, origin.name);
    if (const std::optional<Limits>& limits = origin.limits) {
      section_.note(area, kPermittedInLayout, limits->permitted ? "true" : "false");
      if (limits->max_height) section_.note(area, kHeightInLayout, format_number(*limits->max_height));
    }
    if (!origin.owner) return;
    const Ref owner = section_.property_of(instance(board_.components[*origin.owner]));
    section_.relate_properties(kKeepOutOf, section_.property_of(area), owner);
  }

  void write_requirement(const Requirement& requirement) {
    const std::string& id = requirement.id;
    const Text description = unless_empty(requirement.description);
    const Ref version = version_for(requirement);
    const Ref context = section_.context("requirement context");
    const std::string_view entity = kRequirementEntities.at(static_cast<Index>(requirement.type));
    written_.things[requirement.key] =
        requirement.type == RequirementType::item_restricted
            ? out_.add(entity,
                       {"item restricted requirements property", nullopt, id, description, version, context})
            : out_.add(entity.empty() ? kRequirements : entity, {id, description, version, context});
  }

  [[nodiscard]] static std::vector<Item> in_order(std::vector<Item> items) {
    std::sort(items.begin(), items.end());
    return items;
  }

  // AP210 makes a group a kind of component. So it is an occurrence of a part, and the board must use it.
  void write_group(const Group& group) {
    const Ref self = written_.things[group.key] = out_.add(
        kGroups, {group.id, kPlacementGroup, section_.implied_part(group.id),
                  section_.context("part occurrence"), group.id, "definition usage", nullopt, written_.view});
    out_.add("product_definition_usage", {"", kPlacementGroup, kImplied, written_.view, self});
    out_.add("product_definition_context_association",
             {self, section_.context("template definition"),
              out_.share("product_definition_context_role", {"part definition type", nullopt})});
    for (const Item member : in_order(group.members)) {
      if (member.kind == Item::Kind::component) {
        section_.relate_views(kGroupMember, written_.item(member), self);
      } else {
        const Ref feature = section_.property_of(written_.item(member));
        section_.relate_properties(kGroupMember, feature, section_.property_of(self));
      }
    }
    for (const Index requirement : group.requirements)
      out_.add(kDerivations, {"", kDerivedFrom, nullopt, self, instance(board_.requirements[requirement])});
    for (const Index area : group.areas) {
      const Ref shape = out_.share("product_definition_shape", {"", nullopt, self});
      const Ref aspect = out_.share("shape_aspect", {"", nullopt, shape, Argument::enumeration("F")});
      section_.relate_aspects(terms_of(board_.areas[area]).confines, aspect, instance(board_.areas[area]));
    }
  }

  void write_restriction(const Restriction& restriction) {
    const Ref permitted = out_.share("descriptive_representation_item",
                                     {kPermitted, restriction.limits.permitted ? "true" : "false"});
    const Ref self = shapes_.values(kRestriction, {permitted});
    const auto relate = [&](std::string_view name, Ref other) {
      out_.add("representation_relationship", {name, nullopt, self, other});
    };
    section_.property(instance(board_.requirements[restriction.requirement]), "", self);
    relate(terms_of(board_.areas[restriction.area]).restricted, area_shapes_[restriction.area]);
    for (const auto& [name, member, is_maximum] : kLimitTerms) {
      if (const std::optional<double> limit = restriction.limits.*member)
        relate(name, is_maximum ? shapes_.tolerance(nullopt, limit) : shapes_.tolerance(limit, nullopt));
    }
  }

  void write_party(Ref requirement, Ref characteristic, const Party& party, const PartyTerms& terms) {
    if (party.group) {
      section_.relate_views(terms.group, instance(board_.groups[*party.group]), requirement);
    } else if (!party.category.empty()) {
      const Ref category = out_.share("characterized_object", {party.category + " category", nullopt});
      section_.relate_properties(terms.category, characteristic, section_.property_of(category));
    } else if (!party.members.empty()) {
      std::vector<Ref> members;
      for (const Item member : in_order(party.members)) members.push_back(written_.item(member));
      const Ref group = out_.add("group", {party.name, unless_empty(party.description)});
      out_.add("applied_group_assignment", {group, members});
      const Ref tie = out_.add("applied_group_assignment", {group, std::vector{requirement}});
      out_.add("role_association", {out_.share("object_role", {terms.category, nullopt}), tie});
    }
  }

  void write_spacing(Ref requirement, const Spacing& spacing) {
    section_.note(requirement, kSpacingType, word_for(spacing.measure));
    // A merge can leave a spacing with no limit.
    const Ref limits =
        spacing.min || spacing.max ? shapes_.tolerance(spacing.min, spacing.max) : shapes_.blank();
    const Ref characteristic = section_.property(requirement, kRequiredCharacteristic, limits);
    write_party(requirement, characteristic, spacing.reference, kReferenceTerms);
    write_party(requirement, characteristic, spacing.dependent, kDependentTerms);
  }

  void write_basis(const Requirement& requirement) {
    const auto basis = section_.db.integer(R"(SELECT coalesce(basis_requirement, basis_feature)
        FROM predefined_requirement_view_definition WHERE key = ?1 AND type = 'item_restricted_requirement')",
                                           {requirement.key});
    if (!basis) return;
    const auto other = std::ranges::find(board_.requirements, *basis, &Requirement::key);
    if (other != board_.requirements.end() && other->type == RequirementType::item_restricted) {
      out_.add("group_relationship", {kBasis, nullopt, instance(requirement), instance(*other)});
    } else {
      out_.add("applied_group_assignment", {instance(requirement), std::vector{instance_for(*basis)}});
    }
  }

  // Its assignment to the board tells which board it is on.
  void write_assignments(const Requirement& requirement) {
    std::vector<Ref> objects{written_.view};
    for (const Key key :
         section_.db.keys(R"(SELECT coalesce(component, placement_group, feature, other_requirement)
                             FROM requirement_assignment WHERE requirement = ?1)",
                          {requirement.key})) {
      objects.push_back(instance_for(key));
    }
    std::sort(objects.begin(), objects.end());
    for (const Ref object : objects) {
      const Ref assignment = out_.add("requirement_assignment", {"", nullopt, "", nullopt});
      out_.add("assigned_requirement", {assignment, std::vector{instance(requirement)}});
      out_.add("requirement_assigned_object", {assignment, std::vector{object}});
    }
  }

  void write_waiver(const Violation& violation) {
    const Waiver& waiver = board_.waivers[*violation.waiver];
    const Ref self =
        section_.note(instance(board_.requirements[*violation.requirement]), kWaiver, waiver.reason);
    const Ref rule = out_.share("descriptive_representation_item", {kRule, word_for(violation.rule)});
    const Ref fingerprint = out_.add("descriptive_representation_item", {kFingerprint, waiver.fingerprint});
    out_.add("property_definition_representation", {self, shapes_.values(kWaiver, {rule, fingerprint})});
    for (const Key party : parties_of(board_, violation))
      section_.relate_properties(kWaivedFor, self, section_.property_of(written_.things.at(party)));
  }

  Section& section_;
  part21::ExchangeWriter& out_;
  ShapeWriter& shapes_;
  WrittenBoard& written_;
  const Board& board_;
  std::vector<Ref> area_shapes_;
};

}  // namespace

void write_requirements(Section& section, WrittenBoard& written, Monitor& monitor) {
  RequirementWriter(section, written).write(monitor);
}

}  // namespace stepstore::ap210
