#include "query/words/board_fields.hpp"

#include <algorithm>

#include "query/arguments/things.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/categories.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/validate.hpp"

namespace stepstore {
namespace {

using namespace placement;
using Form = syntax::Term::Form;

[[noreturn]] void fail_outline(const syntax::Term& term) {
  throw Error(
      ErrorCode::invalid, "this is no outline",
      "write rect(X1, Y1, X2, Y2), circle(X, Y, RADIUS) or polygon(X Y, X Y, X Y), where X Y 90 deg is a "
      "corner that is reached by an arc",
      term.span);
}

Loop polygon_from(Context& context, const syntax::Term& term) {
  Loop loop;
  for (const std::vector<syntax::Literal>& item : term.items) {
    if (item.size() != 2 && item.size() != 3) fail_outline(term);
    loop.push_back({{context.number(item[0], "mm", "x"), context.number(item[1], "mm", "y")},
                    item.size() == 3 ? context.number(item[2], "deg", "an arc") : 0});
  }
  return loop;
}

Loop loop_from(Context& context, const syntax::Term& term) {
  if (term.function == "polygon") return polygon_from(context, term);
  if (term.function != "rect" && term.function != "circle") fail_outline(term);
  std::vector<double> lengths;
  for (const std::vector<syntax::Literal>& item : term.items) {
    for (const syntax::Literal& literal : item)
      lengths.push_back(context.number(literal, "mm", "a coordinate"));
  }
  if (lengths.size() != (term.function == "rect" ? 4 : 3)) fail_outline(term);
  if (term.function == "rect") return rectangle({lengths[0], lengths[1]}, {lengths[2], lengths[3]});
  if (lengths[2] <= 0) fail_at(term.span, ErrorCode::invalid, "a circle's radius is more than 0");
  return circle({lengths[0], lengths[1]}, lengths[2]);
}

// The position of the field's text among `words`, in any case and with `_` for a space.
template <typename Enum>
std::optional<Enum> choice_from(const Assignments& fields, std::string_view field,
                                std::span<const std::string_view> words) {
  if (!fields.has(field)) return std::nullopt;
  const std::string given = fields.required(fields.text(field), field);
  const auto found = std::ranges::find(words, replace_all(ascii_lower(given), "_", " "));
  if (found != words.end()) return static_cast<Enum>(found - words.begin());
  throw Error(ErrorCode::invalid, fmt::format("the {} cannot be {}", field, quote(given)),
              "it is " + alternatives({words.begin(), words.end()}), fields.term(field)->span);
}

KeyFilter is_on(Database& db, std::string_view table, Key board) {
  return [&db, table, board](Key key) { return board_of(db, {table, key}) == board; };
}

RowRef basis_from(Writer& writer, const Assignments& fields, Key board) {
  Database& db = writer.db();
  if (fields.is_set("basis")) {
    const auto things = things_on_board(writer, fields.context(), *fields.term("basis")->set, board,
                                        {"requirement", "feature"});
    if (things.size() != 1) fail(ErrorCode::invalid, "a basis is one thing, and these are {}", things.size());
    return things.front();
  }
  const std::string name = fields.required(fields.text("basis"), "basis");
  if (!find_requirement(db, board, name) && !match_name(db, feature_naming(), name).keys.empty()) {
    return {kAspects, resolve_name(db, feature_naming(), name)};
  }
  return {kRequirements, requirement_called(writer, board, name)};
}

SpacingSide spacing_side_from(Writer& writer, const Assignments& fields, std::string_view field, Key board) {
  Database& db = writer.db();
  if (fields.is_set(field)) {
    const auto things = things_on_board(writer, fields.context(), *fields.term(field)->set, board,
                                        {"group", "component", "feature"});
    if (things.empty() || things.front().table != kGroups) return {.members = things};
    if (things.size() > 1)
      fail(ErrorCode::invalid, "one group belongs here, and these are {}", things.size());
    return {.group = things.front().key};
  }
  if (fields.term(field)->form != Form::literal)
    return {.members = members_from(writer, fields, field, board)};
  const std::string name = fields.required(fields.text(field), field);
  if (find_category(name) == nullptr) {
    const std::vector<Key> groups = match_name(db, group_naming(), name, is_on(db, kGroups, board)).keys;
    if (groups.size() == 1) return {.group = groups.front()};
    if (!match_name(db, component_naming(), name, is_on(db, kComponents, board)).keys.empty()) {
      return {.members = members_from(writer, fields, field, board)};
    }
  }
  return {.category = std::string(category_named(name).name)};
}

}  // namespace

Outline outline_from(const Assignments& fields) {
  const syntax::Term* term = fields.term("outline");
  if (term == nullptr || (term->form == Form::literal && !fields.text("outline"))) return {};
  Outline outline{loop_from(fields.context(), *term)};
  fields.blamed("outline", [&] { validate(outline); });
  return outline;
}

bool is_whole_side(const Assignments& fields) {
  if (!fields.boolean("whole_side").value_or(false)) return false;
  if (outline_from(fields).empty()) return true;
  fail_at(fields.term("whole_side")->span, ErrorCode::invalid,
          "an area that is its whole side has no outline");
}

std::optional<Side> side_from(const Assignments& fields, bool may_be_both) {
  return choice_from<Side>(fields, "side", std::span(kSides).first(may_be_both ? 3 : 2));
}

Text category_from(const Assignments& fields) {
  const Text given = fields.text("category");
  return given ? Text(usual_spelling(*given)) : given;
}

std::vector<RowRef> things_on_board(Writer& writer, Context& context, const syntax::Set& set, Key board,
                                    const std::vector<std::string_view>& kinds) {
  const ThingList list = list_things(context, set);
  if (std::ranges::count(kinds, list.kind->name) == 0) {
    std::vector<std::string> wanted(kinds.size());
    std::ranges::transform(kinds, wanted.begin(), plural);
    fail_at(set.span, ErrorCode::invalid, "these are {}, and {} belong here", list.kind->plural,
            alternatives(wanted));
  }
  std::vector<RowRef> things;
  for (const Key key : list.keys) {
    if (board_of(writer.db(), {list.kind->table, key}).value_or(board) == board)
      things.push_back({list.kind->table, key});
  }
  if (things.size() == list.keys.size()) return things;
  const std::string where = describe_row(writer.db(), {kBoards, board});
  if (things.empty())
    fail_at(set.span, ErrorCode::rule, "none of these {} is on {}", list.kind->plural, where);
  writer.monitor().notice(fmt::format("left out {} not on {}",
                                      counted(list.keys.size() - things.size(), list.kind->name), where));
  return things;
}

std::vector<RowRef> members_from(Writer& writer, const Assignments& fields, std::string_view field,
                                 Key board) {
  if (fields.is_set(field))
    return things_on_board(writer, fields.context(), *fields.term(field)->set, board,
                           {"component", "feature"});
  Database& db = writer.db();
  std::vector<RowRef> members;
  for (const std::string& name : fields.texts(field)) {
    const bool is_feature =
        match_name(db, component_naming(), name, is_on(db, kComponents, board)).keys.empty() &&
        !match_name(db, feature_naming(), name, is_on(db, kAspects, board)).keys.empty();
    const std::string_view table = is_feature ? kAspects : kComponents;
    members.push_back({table, fields.blamed(field, [&] {
                         return resolve_name(db, is_feature ? feature_naming() : component_naming(), name,
                                             is_on(db, table, board));
                       })});
  }
  return members;
}

void apply_basis(Writer& writer, const Assignments& fields, Key requirement) {
  if (!fields.has("basis")) return;
  const Key board = board_of(writer.db(), {kRequirements, requirement}).value();
  fields.blamed("basis", [&] { set_basis(writer, requirement, basis_from(writer, fields, board)); });
}

std::vector<Key> requirements_from(Writer& writer, const Assignments& fields, Key board,
                                   std::string_view stem, std::vector<Key> present) {
  if (fields.has("requirement")) present.clear();
  if (fields.is_set("requirement")) {
    for (const RowRef& row : things_on_board(writer, fields.context(), *fields.term("requirement")->set,
                                             board, {"requirement"})) {
      present.push_back(row.key);
    }
  } else if (fields.has("requirement")) {
    for (const std::string& id : fields.texts("requirement"))
      present.push_back(requirement_called(writer, board, id));
  } else if (present.empty()) {
    present.push_back(implied_requirement(writer, board, stem));
  }
  for (const Key requirement : present) apply_basis(writer, fields, requirement);
  return present;
}

const std::vector<std::string_view>& restriction_fields() {
  static const std::vector<std::string_view> fields{"permitted", "max_height",  "max_depth",
                                                    "clearance", "requirement", "basis"};
  return fields;
}

bool has_restriction_fields(const Assignments& fields) {
  return std::ranges::any_of(restriction_fields(), [&](std::string_view field) { return fields.has(field); });
}

Key add_restriction_from(Writer& writer, Key area, const Assignments& fields) {
  Database& db = writer.db();
  const std::optional<bool> permitted = fields.boolean("permitted");
  const Limits limits{permitted.value_or(true), fields.number("max_height", "mm"),
                      fields.number("max_depth", "mm"), fields.number("clearance", "mm")};
  const std::vector<Key> requirements = requirements_from(
      writer, fields, board_of(db, {kAspects, area}).value(), db.text(area_naming().id_of, {area}).value());
  if (requirements.size() != 1)
    fail_at(fields.term("requirement")->span, ErrorCode::invalid, "a restriction has one requirement");
  if (!permitted)
    writer.monitor().notice(
        "permitted is taken as true, so components must lie inside the permitted areas of their side");
  if (!limits.permitted && (limits.max_depth || limits.clearance)) {
    writer.monitor().notice("max_depth and clearance are checked only where components are permitted");
  }
  return fields.blamed("requirement",
                       [&] { return add_restriction(writer, area, requirements.front(), limits); });
}

const std::vector<std::string_view>& spacing_fields() {
  static const std::vector<std::string_view> fields{"reference", "dependent", "measure", "min", "max"};
  return fields;
}

void apply_spacing(Writer& writer, const Assignments& fields, Key requirement) {
  Database& db = writer.db();
  const Key board = board_of(db, {kRequirements, requirement}).value();
  const auto side = [&](std::string_view field) {
    return fields.blamed(field, [&] { return spacing_side_from(writer, fields, field, board); });
  };
  const std::optional<NewSpacing> stored = stored_spacing(db, requirement);
  if (!stored && !fields.has("reference")) fail(ErrorCode::invalid, "reference must be given");
  NewSpacing spacing = stored.value_or(NewSpacing{});
  if (fields.has("reference")) spacing.reference = side("reference");
  if (fields.has("dependent")) {
    spacing.dependent = side("dependent");
  } else if (!stored) {
    const std::optional<Key> group = spacing.reference.group;
    spacing.dependent = group ? SpacingSide{.members = members_of(db, *group)} : spacing.reference;
  }
  spacing.measure = choice_from<Measure>(fields, "measure", kMeasures).value_or(spacing.measure);
  if (fields.has("min")) spacing.min = fields.number("min", "mm");
  if (fields.has("max")) spacing.max = fields.number("max", "mm");
  set_spacing(writer, requirement, spacing);
}

void refuse_twin(Database& db, RowRef thing) {
  const std::string_view same_owner =
      thing.table == kAspects
          ? "twin.board IS t.board AND twin.component IS t.component AND twin.part_view IS t.part_view"
          : "twin.board = t.board";
  const std::string sql = fmt::format(
      "SELECT 1 FROM {0} AS t CROSS JOIN {0} AS twin WHERE t.key = ?1 AND twin.key != ?1 AND twin.id = t.id "
      "COLLATE NOCASE AND twin.id = t.id AND {1}",
      thing.table, same_owner);
  if (db.exists(sql, {thing.key})) fail(ErrorCode::rule, "{} exists already", describe_row(db, thing));
}

}  // namespace stepstore
