#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/model/placement/boards.hpp"

// Writes requirements, and the restrictions, groups and spacings that state them. As in boards.hpp, repeated
// ids pass and values are left to the rules. A thing on another board is refused. Where several kinds of
// thing will do, a RowRef names one by a table of tables.hpp.
namespace stepstore::placement {

struct NewRequirement {
  std::string id;
  Text description = {};
  std::optional<Key> definition = {};  // its view, if it has a product already
};

// One that is stated in words alone, until it is given a basis or a spacing.
Key add_requirement(Writer& writer, Key board, const NewRequirement& requirement);
std::optional<Key> find_requirement(Database& db, Key board, std::string_view id);
// The one with this id, added if there is none.
Key requirement_called(Writer& writer, Key board, std::string_view id);
// For a restriction or group whose author names no requirement: one that nothing else uses, called `stem` or
// `stem-2` and so on.
Key implied_requirement(Writer& writer, Key board, std::string_view stem);

// Makes it an item-restricted requirement. `basis` is another requirement, or a feature of a part.
void set_basis(Writer& writer, Key requirement, RowRef basis);

// A requirement that has no basis yet is based on the board's general requirement, which is made if need be.
Key add_restriction(Writer& writer, Key area, Key requirement, const Limits& limits);
void set_requirement(Writer& writer, Key restriction, Key requirement);

// By the end of the statement a group needs a member and a requirement.
Key add_group(Writer& writer, Key board, std::string_view id, std::optional<Key> definition = {});
// Members are components and their features.
std::vector<RowRef> members_of(Database& db, Key group);
// These two replace what the group had.
void set_members(Writer& writer, Key group, const std::vector<RowRef>& members);
void set_requirements(Writer& writer, Key group, const std::vector<Key>& requirements);

// Each of these four returns false if there was nothing to do.
bool confine(Writer& writer, Key group, Key area);
bool release(Writer& writer, Key group, Key area);
// `item` is a component, a group, a feature or another requirement.
bool assign(Writer& writer, Key requirement, RowRef item);
bool unassign(Writer& writer, Key requirement, RowRef item);

// One side of a spacing requirement. Exactly one of the first three fields is given.
struct SpacingSide {
  std::optional<Key> group = {};
  std::string category = {};  // one of categories.hpp
  std::vector<RowRef> members = {};
  Text name = {};  // of that list
  Text description = {};
};

struct NewSpacing {
  SpacingSide reference;
  SpacingSide dependent;
  Measure measure = Measure::nearest_boundary;
  std::optional<double> min = {};
  std::optional<double> max = {};
};

// Makes it a spacing of two groups as wholes if both sides are groups, and otherwise a spacing of pairs, in
// which a group stands for the members that it has now.
void set_spacing(Writer& writer, Key requirement, const NewSpacing& spacing);
// What `set_spacing` wrote, or null for another type of requirement.
std::optional<NewSpacing> stored_spacing(Database& db, Key requirement);

}  // namespace stepstore::placement
