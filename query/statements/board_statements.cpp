#include "query/statements/board_statements.hpp"

#include <algorithm>

#include "query/pictures/board_drawing.hpp"
#include "query/statements/labels.hpp"
#include "query/words/board_fields.hpp"
#include "query/words/board_updates.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/waivers.hpp"

namespace stepstore {
namespace {

using namespace placement;

void add_board_statement(Call& call) {
  const Assignments fields = call.fields();
  Writer& writer = call.writer();
  const std::optional<Key> known = find_part(call.db(), new_id(call, "board"));
  const Key view = part_view(writer, known ? *known : add_part(writer, label_of(call)));
  add_board(writer, view, fields.number("thickness", "mm"), outline_from(fields));
  if (!known) return;
  update_board(writer, view, fields);
  call.report(fmt::format("part {} is now a board", quote_name(call.text("id"))));
}

void add_component_statement(Call& call) {
  const Assignments fields = call.fields();
  Component component{.id = new_id(call, "component"),
                      .package = fields.text("package").value_or(""),
                      .category = category_from(fields).value_or(""),
                      .outline = outline_from(fields),
                      .rotation = fields.number("rotation", "deg").value_or(0),
                      .side = side_from(fields, false).value_or(Side::top),
                      .height = fields.number("height", "mm"),
                      .offset = fields.number("offset", "mm").value_or(0),
                      .depth = fields.has("depth") ? fields.number("depth", "mm") : 0};
  const std::optional<double> x = fields.number("x", "mm");
  const std::optional<double> y = fields.number("y", "mm");
  if (x || y) {
    component.position = {fields.required(x, "x"), fields.required(y, "y")};
  } else {
    call.report(fmt::format("{} has no x and y, so no rule applies to it until it is placed",
                            quote_name(component.id)));
  }
  ComponentLinks links;
  if (const std::optional<Key> part = fields.thing("part", "part"))
    links.part_view = part_view(call.writer(), *part);
  unless_twin(call, {kComponents, add_component(call.writer(), call.thing("board"), component, links)});
}

void add_part_feature_statement(Call& call) {
  const Key view = part_view(call.writer(), call.thing("part"));
  unless_twin(call, {kAspects, add_part_feature(call.writer(), view, new_id(call, "feature"))});
}

void add_component_feature_statement(Call& call) {
  const Assignments fields = call.fields();
  const Feature feature{.id = new_id(call, "feature"),
                        .category = category_from(fields).value_or(""),
                        .outline = outline_from(fields)};
  for (const Key component : call.things("component")) {
    unless_twin(call, {kAspects, add_component_feature(call.writer(), component, feature)});
  }
}

void add_cutout_statement(Call& call) {
  const ThingList things = list_things(call.context(), call.set());
  const std::string_view table = things.kind->table;
  if (table != kBoards && table != kComponents && table != kAspects) {
    fail_at(call.span("set"), ErrorCode::invalid, "{} have no outlines", things.kind->plural);
  }
  const Outline cutout = outline_from(call.fields());
  if (cutout.empty()) fail(ErrorCode::invalid, "outline must be given");
  for (const Key key : things.keys) {
    const auto shape = call.db().integer(fmt::format("SELECT outline FROM {} WHERE key = ?1", table), {key});
    if (!shape) fail(ErrorCode::invalid, "{} has no outline to cut", describe_row(call.db(), {table, key}));
    Outline outline = load_outline(call.db(), *shape);
    outline.push_back(cutout.front());
    const auto store = table == kBoards ? store_board_outline : store_outline;
    call.writer().update(
        table, key,
        {{"outline", call.fields().blamed("outline", [&] { return store(call.writer(), outline); })}});
    if (table != kBoards) end_waivers(call.writer(), {table, key});
  }
}

void draw_statement(Call& call) {
  const Snapshot snapshot(call.db());
  const Board board = load_board(call.db(), call.thing("board")).value();
  OutputFile file(call.text("file"), call.overwrite());
  file.write(draw(board, evaluate(board, call.monitor())));
  file.commit();
  if (!ascii_lower(call.text("file")).ends_with(".svg"))
    call.report("the picture is SVG, whatever its file is called");
}

}  // namespace

std::string new_id(const Call& call, std::string_view noun) {
  std::string id = call.text("id");
  blame(call.span("id"), [&] { require_id(id, noun); });
  return id;
}

Key unless_twin(Call& call, RowRef added) {
  blame(call.span("id"), [&] { refuse_twin(call.db(), added); });
  return added.key;
}

std::vector<StatementForm> board_statements() {
  std::vector<StatementForm> forms{
      {"add board <id:name> [with <fields>]",
       Effect::writes,
       add_board_statement,
       "adds a circuit board, or makes one of a part",
       "add board B1 with outline = rect(0, 0, 100, 80), thickness = 1.6 mm",
       {"name", "description", "outline", "thickness"}},
      {"add component <id:name> on <board> [with <fields>]",
       Effect::writes,
       add_component_statement,
       "mounts a component",
       R"(add board B1; add component U1 on B1 with outline = rect(-5, -5, 5, 5), x = 20, y = 20, side = "top", height = 3 mm)",
       {"part", "package", "category", "outline", "x", "y", "rotation", "side", "height", "offset", "depth"}},
      {"add feature <id:name> on part <part>", Effect::writes, add_part_feature_statement,
       "names a feature of a part, which a requirement can be based on",
       "add part MOTOR; add feature SHAFT on part MOTOR"},
      {"add feature <id:name> on <component> [with <fields>]",
       Effect::writes,
       add_component_feature_statement,
       "names a piece of a component, which can be grouped and spaced",
       "add board B1; add component U1 on B1; add feature TAB on U1 with outline = rect(0, 0, 2, 1)",
       {"category", "outline"}},
      {"add cutout in <set> with <fields>",
       Effect::writes,
       add_cutout_statement,
       "cuts a hole in the outline of a board, an area or a component",
       "add board B1 with outline = rect(0, 0, 100, 80); add cutout in board B1 with outline = circle(5, 5, "
       "1.6)",
       {"outline"}},
      {"draw <board> to <file> [overwrite]", Effect::exports, draw_statement,
       "pictures both sides of a board and its violations as SVG",
       R"(add board B1 with outline = rect(0, 0, 100, 80); draw board B1 to "b1.svg")"},
  };
  std::ranges::move(requirement_statements(), std::back_inserter(forms));
  std::ranges::move(clash_statements(), std::back_inserter(forms));
  return forms;
}

}  // namespace stepstore
