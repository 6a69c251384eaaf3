#include <unordered_set>

#include "query/statements/board_statements.hpp"
#include "query/words/board_fields.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/categories.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/waivers.hpp"

namespace stepstore {
namespace {

using namespace placement;

void note_if_off_board(Call& call, Key board, const Area& area) {
  const auto edge =
      call.db().integer("SELECT outline FROM assembly_module_design_view WHERE key = ?1", {board});
  if (!edge || area.outline.empty()) return;
  const Box box = box_of(load_outline(call.db(), *edge).front());
  if (gap(box, box_of(area.outline.front())) == 0) return;
  call.report(fmt::format(
      "{} lies wholly off the board, whose x runs from {} to {} and whose y from {} to {}",
      quote_name(area.id), rounded(box.low.x), rounded(box.high.x), rounded(box.low.y), rounded(box.high.y)));
}

void add_area_statement(Call& call) {
  const Assignments fields = call.fields();
  const bool is_volume = call.has("volume");
  Area area{.id = new_id(call, is_volume ? "volume" : "area"),
            .side = side_from(fields, true).value_or(Side::top),
            .outline = outline_from(fields),
            .description = fields.text("description").value_or(""),
            .is_whole_side = is_whole_side(fields)};
  if (is_volume) {
    if (area.outline.empty()) fail(ErrorCode::rule, "a volume has a shape, so outline must be given");
    area.extent = {fields.number("bottom", "mm").value_or(0),
                   fields.required(fields.number("top", "mm"), "top")};
  }
  const Key key = unless_twin(call, {kAspects, add_area(call.writer(), call.thing("board"), area)});
  if (area.outline.empty() && !area.is_whole_side)
    call.report(fmt::format("{} has no outline, so it cannot be checked", quote_name(area.id)));
  note_if_off_board(call, call.thing("board"), area);
  if (has_restriction_fields(fields)) add_restriction_from(call.writer(), key, fields);
}

void restrict(Call& call) {
  for (const Key area : call.things("area")) add_restriction_from(call.writer(), area, call.fields());
}

void add_group_statement(Call& call) {
  const Assignments fields = call.fields();
  Writer& writer = call.writer();
  const Key board = call.thing("board");
  const std::string id = new_id(call, "group");
  const Key group = unless_twin(call, {kGroups, add_group(writer, board, id)});
  const std::vector<RowRef> members = members_from(writer, fields, "members", board);
  if (members.empty())
    fields.blamed("members", [&] {
      fail(ErrorCode::rule, "group {} would be empty, and a group needs at least one member", quote_name(id));
    });
  set_members(writer, group, members);
  set_requirements(writer, group, requirements_from(writer, fields, board, id));
}

// An area's name need only be unique on the board.
Key area_on(Call& call, Key board) {
  if (call.is_set("area")) return call.thing("area");
  const auto is_here = [&](Key area) { return board_of(call.db(), {kAspects, area}) == board; };
  const std::vector<Key> named = match_name(call.db(), area_naming(), call.text("area"), is_here).keys;
  return named.size() == 1 ? named.front() : call.thing("area");
}

void confine_or_release(Call& call) {
  const bool confining = call.has("confine");
  for (const Key group : call.things("group")) {
    const Key area = area_on(call, board_of(call.db(), {kGroups, group}).value());
    if ((confining ? confine : release)(call.writer(), group, area)) continue;
    call.report(fmt::format("{} was {} confined there", describe_row(call.db(), {kGroups, group}),
                            confining ? "already" : "not"));
  }
}

void note_what_is_measured(Call& call, const std::string& id, const NewSpacing& spacing) {
  const auto is_one_thing = [](const SpacingSide& side) {
    return side.members.size() == 1 || side.category == kBoardEdge;
  };
  if (is_one_thing(spacing.reference) && spacing.reference.members == spacing.dependent.members &&
      spacing.reference.category == spacing.dependent.category) {
    call.report(fmt::format(
        R"({} measures nothing, since its one thing has no other to be spaced from; name those, as in )"
        R"(dependent = "assembly component")",
        quote_name(id)));
  }
  if (spacing.reference.group && spacing.dependent.group) {
    call.report(fmt::format(
        "{} measures the two groups as wholes, so its violation names no component; for each pair, write "
        "reference = (components in group NAME)",
        quote_name(id)));
  }
}

void add_requirement_statement(Call& call) {
  const Assignments fields = call.fields();
  const NewRequirement requirement{new_id(call, "requirement"), fields.text("description")};
  const Key key =
      unless_twin(call, {kRequirements, add_requirement(call.writer(), call.thing("board"), requirement)});
  if (call.has("spacing")) {
    apply_spacing(call.writer(), fields, key);
    note_what_is_measured(call, requirement.id, stored_spacing(call.db(), key).value());
  }
  apply_basis(call.writer(), fields, key);
}

void assign_or_unassign(Call& call) {
  const bool assigning = call.has("assign");
  const Key requirement = call.thing("requirement");
  const Key board = board_of(call.db(), {kRequirements, requirement}).value();
  std::size_t count = 0;
  for (const RowRef& item : things_on_board(call.writer(), call.context(), call.set(), board,
                                            {"component", "group", "feature", "requirement"})) {
    if ((assigning ? assign : unassign)(call.writer(), requirement, item)) ++count;
  }
  call.confirm(
      fmt::format("{} {}", assigning ? "assigned it to" : "unassigned it from", counted(count, "thing")));
}

std::vector<Key> violations_of(Call& call) {
  return things_of_kind(call.context(), call.set(), call.context().kind("violation"));
}

void waive_statement(Call& call) {
  const Text reason = call.reason();
  if (!reason || trim(*reason).empty())
    throw Error(ErrorCode::invalid, "a waiver needs a reason", R"(end the statement with because "...")");
  const std::vector<Key> keys = violations_of(call);
  std::unordered_set<Key> waiting(keys.begin(), keys.end());
  for (const Key key : all_boards(call.db())) {
    if (waiting.empty()) break;
    const Board board = load_board(call.db(), key).value();
    for (const Violation& violation : evaluate(board, call.monitor())) {
      if (waiting.erase(key_of(board, violation)) > 0) waive(call.writer(), board, violation, *reason);
    }
  }
  call.confirm("waived " + counted(keys.size(), "violation"));
}

void unwaive_statement(Call& call) {
  std::size_t count = 0;
  for (const Key key : violations_of(call)) {
    if (!call.db().exists("SELECT 1 FROM violation_waiver WHERE key = ?1", {key})) continue;
    call.writer().erase({kWaivers, key});
    ++count;
  }
  call.confirm("withdrew " + counted(count, "waiver"));
}

std::vector<std::string_view> with_fields(std::vector<std::string_view> fields,
                                          const std::vector<std::string_view>& more) {
  fields.insert(fields.end(), more.begin(), more.end());
  return fields;
}

}  // namespace

std::vector<StatementForm> requirement_statements() {
  return {
      {"add area <id:name> on <board> [with <fields>]", Effect::writes, add_area_statement,
       "marks a region of a board, and restricts it if limits are given",
       R"(add board B1; add area HOT on B1 with outline = polygon(0 0, 30 0, 30 30), permitted = false, max_height = 2 mm)",
       with_fields({"description", "outline", "whole_side", "side"}, restriction_fields())},
      {"add volume <id:name> on <board> with <fields>", Effect::writes, add_area_statement,
       "the same, between two heights",
       "add board B1; add volume BAY on B1 with outline = circle(50, 40, 10), bottom = 0 mm, top = 8 mm",
       with_fields({"description", "outline", "side", "bottom", "top"}, restriction_fields())},
      {"restrict <area> with <fields>", Effect::writes, restrict,
       "gives an area or a volume a further restriction",
       R"(add board B1; add area HOT on B1 with outline = rect(0, 0, 9, 9); restrict HOT with permitted = true, clearance = 0.5 mm, requirement = "THERMAL-2")",
       restriction_fields()},
      {"add group <id:name> on <board> with <fields>",
       Effect::writes,
       add_group_statement,
       "groups components or their features",
       R"(add board B1; add component U1 on B1; add group POWER on B1 with members = (components where id like "U%"))",
       {"members", "requirement", "basis"}},
      {"confine <group> to <area>", Effect::writes, confine_or_release,
       "demands that each member lie inside an area or a volume",
       "add board B1; add component U1 on B1; add group POWER on B1 with members = U1; add area HOT on B1; "
       "confine POWER to HOT"},
      {"release <group> from <area>", Effect::writes, confine_or_release, "ends that demand",
       "add board B1; add component U1 on B1; add group POWER on B1 with members = U1; add area HOT on B1; "
       "release POWER from HOT"},
      {"add spacing <id:name> on <board> with <fields>", Effect::writes, add_requirement_statement,
       "demands a distance between two groups, or between pairs of components, features or edges",
       R"(add board B1; add spacing GAP on B1 with reference = "assembly component", min = 0.5 mm)",
       with_fields({"description"}, spacing_fields())},
      {"add requirement <id:name> on <board> [with <fields>]",
       Effect::writes,
       add_requirement_statement,
       "states a requirement in words, for restrictions and groups to refer to",
       R"(add board B1; add requirement THERMAL on B1 with description = "Keep under 55 C", basis = "SPEC-12")",
       {"description", "basis"}},
      {"assign <requirement> to <set>", Effect::writes, assign_or_unassign,
       "ties a requirement to things; once it has components or groups, its restrictions bind only those",
       "add board B1; add component U1 on B1; add requirement THERMAL on B1; assign THERMAL to component U1"},
      {"unassign <requirement> from <set>", Effect::writes, assign_or_unassign, "unties it",
       "add board B1; add component U1 on B1; add requirement THERMAL on B1; unassign THERMAL from component "
       "U1"},
      {"waive <set>", Effect::writes, waive_statement,
       "accepts violations until their component or requirement changes; needs because",
       R"(waive (violations where component.id = "J1") because "edge connector")"},
      {"unwaive <set>", Effect::writes, unwaive_statement, "withdraws their waivers",
       R"(unwaive violations where status = "waived")"},
  };
}

}  // namespace stepstore
