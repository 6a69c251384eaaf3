#include <utility>
#include "query/statements/fitness.hpp"
#include "query/statements/forms.hpp"
#include "query/statements/labels.hpp"
#include "query/words/property_words.hpp"
#include "query/words/removal_moves.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

void describe_as_given(Call& call, std::string_view kind, Key product) {
  for (const std::string& category : call.fields().texts("category"))
    categorize(call.writer(), product, category);
  give_properties(call.writer(), kind, product, call.fields());
}

void add_part_statement(Call& call) {
  const Key part = add_part(call.writer(), label_of(call));
  describe_as_given(call, "part", part);
  if (const auto choice = call.fields().boolean("runs_with_host"))
    call.writer().update("product", part, {{"runs_with_host", choice}});
}

void add_unit_statement(Call& call) {
  const Assignments fields = call.fields();
  const std::string stage = fold(fields.text("stage").value_or("realized"));
  if (stage != "planned" && stage != "realized") {
    fail_at(fields.term("stage")->span, ErrorCode::invalid, R"(a unit's stage is "planned" or "realized")");
  }
  describe_as_given(call, "unit",
                    add_unit(call.writer(), call.optional_thing("part"), label_of(call),
                             stage == "planned" ? Stage::planned : Stage::realized));
}

void add_usage_statement(Call& call) {
  const Assignments fields = call.fields();
  add_usage(call.writer(), {call.thing("parent"), call.thing("child"), call.optional_text("id"),
                            fields.text("name"), fields.text("designator"), fields.number("quantity")});
}

void add_slot_statement(Call& call) {
  const Assignments fields = call.fields();
  const Key slot = add_slot(call.writer(), call.thing("host"),
                            {label_of(call), fields.text("version"), fields.whole_number("capacity"),
                             fields.things("accepts", "part")});
  give_properties(call.writer(), "slot", slot, fields);
}

void revise(Call& call) {
  const Assignments fields = call.fields();
  Writer& writer = call.writer();
  const Key design =
      revise_slot(writer, call.thing("slot"), fields.required(fields.text("version"), "version"));
  writer.update("product_definition_formation", design, {{"description", fields.text("description")}});
  if (fields.has("capacity")) set_capacity(writer, design, fields.whole_number("capacity"));
  if (fields.has("accepts")) set_accepts(writer, design, fields.things("accepts", "part"));
}

void realize(Call& call) {
  for (const Key unit : call.things("unit")) realize_unit(call.writer(), unit);
}

Stay stay_of(Call& call) {
  return {call.thing("unit"),
          call.thing("slot"),
          {call.time("from"), call.optional_text("until") ? call.time("until") : kForever}};
}

Key fit(Call& call, const Stay& stay) {
  const Key installation = install(call.writer(), stay);
  note_unfitness(call, stay.unit, stay.period.start);
  return installation;
}

void install_statement(Call& call) {
  const Key installation = fit(call, stay_of(call));
  const Assignments fields = call.fields();
  if (const Text description = fields.text("description"))
    call.writer().update(kStays, installation, {{"description", description}});
  give_properties(call.writer(), "installation", installation, fields);
}

// Returns what was cut off, for another unit to take over.
Stay cut_short(Call& call, Key unit, Millis at, std::optional<Key> slot = {}) {
  Stay rest = remove_unit(call.writer(), unit, at, call.reason(), slot);
  const Text old_reason = std::exchange(rest.removal_reason, {});
  if (rest.period.end == kForever) return rest;
  const bool keeps_reason = !call.reason() || call.reason() == old_reason;
  call.report(fmt::format("this shortens an installation of {} that ended at {}{}",
                          describe_row(call.db(), {"product", unit}), describe(rest.period.end),
                          old_reason ? fmt::format(", and {} its reason {}",
                                                   keeps_reason ? "keeps" : "replaces", quote(*old_reason))
                                     : ""));
  return rest;
}

// For `remove` and `replace`.
Stay take_out(Call& call) {
  const Key unit = call.thing("unit");
  Stay rest = cut_short(call, unit, call.time("time"), call.optional_thing("slot"));
  const std::optional<Key> destination = call.optional_thing("location");
  carry_move_along(call.context(), call.writer(), unit, rest.period.end, rest.period.start, destination);
  if (destination) move_unit(call.writer(), unit, *destination, {rest.period.start});
  return rest;
}

void replace(Call& call) {
  const Key successor = call.thing("successor");
  Stay stay = take_out(call);
  if (successor == stay.unit)
    fail_at(call.span("successor"), ErrorCode::invalid, "a unit cannot replace itself");
  stay.unit = successor;
  fit(call, stay);
}

void swap_units(Call& call) {
  const Key first = call.thing("unit");
  const Key second = call.thing("other");
  const Millis at = call.time("time");
  if (first == second) fail_at(call.span("other"), ErrorCode::invalid, "a unit cannot swap with itself");
  for (const Key unit : {first, second}) {
    if (installation_at(call.db(), unit, at)) continue;
    throw Error(
        ErrorCode::rule,
        fmt::format("{} is not fitted at {}", describe_row(call.db(), {"product", unit}), describe(at)),
        "to put a spare in another unit's place, use replace");
  }
  Stay one = cut_short(call, first, at);
  Stay other = cut_short(call, second, at);
  if (one.slot == other.slot) fail(ErrorCode::invalid, "the two units are in one slot already");
  std::swap(one.unit, other.unit);
  for (const Stay& stay : {one, other}) fit(call, stay);
}

}  // namespace

std::vector<StatementForm> slot_statements() {
  const std::vector<std::string_view> slot_fields{"name", "description", "accepts", "capacity", "version"};
  return {
      {"add part <id:name> [with <fields>]",
       Effect::writes,
       add_part_statement,
       "adds a design",
       R"(add part PW1900 with name = "PW1900G", category = "engine")",
       {"name", "description", "category", "runs_with_host"}},
      {"add unit <id:name> [of <part>] [with <fields>]",
       Effect::writes,
       add_unit_statement,
       "adds an individual, with each slot of its part",
       R"(add unit JET-3 of E190 with stage = "planned")",
       {"name", "description", "category", "stage"}},
      {"add usage [<id:name>] of <child:part> in <parent:part> [with <fields>]",
       Effect::writes,
       add_usage_statement,
       "makes one part a child of another",
       "add usage of HMU in CF34 with quantity = 2",
       {"name", "designator", "quantity"}},
      {"add slot <id:name> on part <host:part> [with <fields>]", Effect::writes, add_slot_statement,
       "adds a position to a part, and to each of its units, present and future",
       R"(add slot APU on part E190 with accepts = ("HMU"))", slot_fields},
      {"add slot <id:name> on unit <host:unit> [with <fields>]", Effect::writes, add_slot_statement,
       "adds a position to one unit", "add slot BAY on unit JET-1 with capacity = 2", slot_fields},
      {"revise <slot> with <fields>",
       Effect::writes,
       revise,
       "adds a design version to a part's slot; later units get it",
       R"(revise slot E190/LEFT with version = "B")",
       {"version", "description", "accepts", "capacity"}},
      {"realize <unit>", Effect::writes, realize, "says that a planned unit has been built",
       R"(add unit JET-3 of E190 with stage = "planned"; realize JET-3)"},
      {"install <unit> in <slot> {at <from:time> | until <until:time> | with <fields>}",
       Effect::writes,
       install_statement,
       "puts a unit in a slot",
       "install E5 in JET-2/RIGHT at 2025-06-01",
       {"description"}},
      {"remove <unit> [from <slot>] {at <time> | to <location>}", Effect::writes,
       +[](Call& call) { take_out(call); }, "ends a unit's stay; the reason is kept as the installation's",
       R"(remove E2 at 2025-06-01 to SHOP because "overhaul")"},
      {"replace <unit> [in <slot>] with <successor:unit> {at <time> | to <location>}", Effect::writes,
       replace, "removes one unit and installs another in its place",
       "replace E2 with E5 at 2025-06-01 to SHOP"},
      {"swap <unit> with <other:unit> [at <time>]", Effect::writes, swap_units,
       "puts two fitted units in each other's places", "swap E1 with E2 at 2025-04-01"},
      {"plan <unit> in <slot> {at <from:time> | until <until:time>}", Effect::writes,
       +[](Call& call) { plan(call.writer(), stay_of(call)); }, "records an intended stay",
       "plan E5 in JET-1/LEFT at 2030-01-01 until 2031-01-01"},
  };
}

}  // namespace stepstore
