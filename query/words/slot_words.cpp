#include <fmt/format.h>

#include <array>

#include "query/arguments/assignments.hpp"
#include "query/vocabulary/hops.hpp"
#include "query/words/meters.hpp"
#include "query/words/removal_moves.hpp"
#include "query/words/words.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/products/erasure.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

constexpr std::array<std::string_view, 3> kSlotStages{"design", "planned", "realized"};

constexpr std::string_view kVersions = "product_definition_formation";
constexpr std::string_view kSuccessions = "product_definition_formation_relationship";
constexpr std::string_view kEarlier = "relating_product_definition_formation";
constexpr std::string_view kLater = "related_product_definition_formation";

constexpr std::string_view kIsPlan = R"(NOT $.realized AND EXISTS (SELECT 1 FROM product_definition_formation
    WHERE key = $.relating_product_definition AND type = 'attachment_slot_as_planned'))";

// As a condition rather than a join of the view, this can wait until a slot's id has been tested.
constexpr std::string_view kIsCurrent = "EXISTS (SELECT 1 FROM current_slot WHERE key = $.key)";
constexpr Hop kCurrentSlotToHostView{"attachment_slot_on_product", "key", "relating_product_definition",
                                     kIsCurrent};
constexpr Hop kVersionToUnit{kVersions, "key", "of_product", "$.type GLOB 'product_as_*'"};
constexpr Hop kVersionToPart{kVersions, "key", "of_product", "coalesce($.type, '') NOT GLOB 'product_as_*'"};
// Only a slot's design is looked for by its key, so this is never walked back.
constexpr Hop kSlotToDesign{.table = "slot_design", .from = "key", .to = "design", .lookup = "@"};
constexpr Hop kInstallationToSlot{kStays, "key", "relating_product_definition", "$.realized"};
constexpr Hop kInstallationToUnit{kStays, "key", "related_product_definition", "$.realized"};

Route slot_to_unit() { return kCurrentSlotToHostView / hops::kViewToVersion / kVersionToUnit; }
Route slot_to_part() { return kCurrentSlotToHostView / hops::kViewToVersion / kVersionToPart; }
Route installation_to_host() { return kInstallationToSlot / hops::kSlotToHostView; }
Route plan_to_unit() {
  return Hop{kStays, "key", "related_product_definition", kIsPlan} / hops::view_to_product();
}

Route plan_to_slot() {
  return Hop{kStays, "key", "relating_product_definition", kIsPlan} /
         any_number_of({Hop{kSuccessions, kEarlier, kLater,
                            "coalesce($.type = 'attachment_slot_planned_to_realized', true)"}}) /
         Hop{"current_slot", "key", "key"};
}

Route plan_to_host() {
  return Hop{kStays, "key", "relating_product_definition", kIsPlan} / hops::kSlotToHostView /
         hops::view_to_product();
}

// A slot is empty at some instant of a period only if it is so at its start or just as some stay ends.
constexpr std::string_view kIsEmpty = R"(
    (SELECT type != 'attachment_slot_design' FROM product_definition_formation WHERE key = $.key) AND EXISTS (
      SELECT 1 FROM (SELECT {start} AS instant UNION ALL
        SELECT effectivity_end_date FROM product_in_attachment_slot
        WHERE relating_product_definition = $.key AND realized
          AND effectivity_end_date > {start} AND effectivity_end_date < {end})
      WHERE NOT EXISTS (SELECT 1 FROM product_in_attachment_slot
        WHERE relating_product_definition = $.key AND realized
          AND coalesce(effectivity_start_date <= instant, true)
          AND coalesce(effectivity_end_date > instant, true))))";

constexpr std::string_view kStaySummary = R"((SELECT u.id || ' in ' || s.id
    FROM product_definition_formation AS a CROSS JOIN product AS u ON u.key = a.of_product,
         product_definition_formation AS b CROSS JOIN product AS s ON s.key = b.of_product
    WHERE a.key = $.related_product_definition AND b.key = $.relating_product_definition))";

void update_slot(Writer& writer, Key slot, const Assignments& fields) {
  Database& db = writer.db();
  for (const std::string_view column : {"id", "name", "description"}) {
    const Text value = fields.text(column);
    if (fields.has(column))
      writer.update("product", product_of_view(db, slot),
                    {{column, column == "id" ? fields.required(value, column) : value}});
  }
  if (fields.has("design")) {
    set_design(
        writer, slot,
        fields.is_set("design") ? fields.thing("design", "slot").value() : fields.blamed("design", [&] {
          return find_version(db, product_of_view(db, slot),
                              fields.required(fields.text("design"), "design"));
        }));
  }
  if (fields.has("version")) set_version(writer, slot, fields.required(fields.text("version"), "version"));
  if (fields.has("capacity")) set_capacity(writer, slot, fields.whole_number("capacity"));
  if (fields.has("accepts")) set_accepts(writer, slot, fields.things("accepts", "part"));
}

Kind slot_kind() {
  const Route to_product = hops::kVersionToProduct / hops::kProduct;
  const Route to_design = kSlotToDesign / Hop{"attachment_slot_on_product", "key", "key"};
  constexpr Hop kOwnPart{
      .table = "product",
      .from = "key",
      .to = "key",
      .where = "$.kind = 'part'",
      .lookup = "coalesce((SELECT relating_product FROM product_design_to_individual WHERE key = @), @)"};
  return {
      .name = "slot",
      .plural = "slots",
      .help = "a position where a unit can be attached, on a part or on one unit",
      .table = "attachment_slot_on_product",
      .where = kIsCurrent,
      .naming = &slot_naming(),
      .shares_ids = true,
      .columns = {"id", "host", "part", "stage", "occupants"},
      .order = {"id", "host", "part"},
      .attributes =
          {{.name = "id",
            .sql = "$.id",
            .help = "the position's id, the same on every host",
            .via = to_product},
           {.name = "name", .sql = "$.name", .help = "its name, likewise", .via = to_product},
           {.name = "description", .sql = "$.description", .help = "free text, likewise", .via = to_product},
           {.name = "capacity",
            .type = Type::integer,
            .sql = "$.capacity",
            .help = "how many units it holds at once",
            .via = Hop{"slot_capacity", "key", "key"}},
           choice_attribute("stage", "replace(replace($.type, 'attachment_slot_', ''), 'as_', '')",
                            "how far it has come", kSlotStages, Hop{kVersions, "key", "key"}),
           {.name = "version",
            .sql = "$.id",
            .help = "the version of its design",
            .via = kSlotToDesign / Hop{kVersions, "key", "key"}},
           {"empty", Type::boolean, kIsEmpty,
            "on a unit, and without an occupant at some instant of the time asked about"}},
      .steps = {{"host", "unit", slot_to_unit(), Count::one, "the unit that it is on"},
                {"part", "part", hops::kSlotToHostView / hops::view_to_product() / kOwnPart, Count::one,
                 "the part that it, or its host, belongs to"},
                {"occupants", "unit", reversed(hops::kUnitToSlot), Count::many, "the units in it"},
                {"accepts", "part",
                 kSlotToDesign / Hop{kStays, "relating_product_definition", "related_product_definition"} /
                     hops::view_to_product(),
                 Count::many, "the parts that are made to fit; none means any"},
                {"design", "slot", to_design, Count::one,
                 "the design version that it is planned or built to"},
                {"versions", "slot",
                 hops::kVersionToProduct /
                     Hop{kVersions, "of_product", "key", "$.type = 'attachment_slot_design'", "", "", "@"} /
                     Hop{"attachment_slot_on_product", "key", "key"},
                 Count::many, "all its design versions"},
                {"built", "slot",
                 Hop{kSuccessions, kEarlier, kLater, "$.type GLOB '*_design_to_*'", "", "", "@"} /
                     Hop{"current_slot", "key", "key"},
                 Count::many, "the slots of units that are planned or built to this design version"},
                {"installations", "installation", reversed(kInstallationToSlot), Count::many,
                 "the stays in it"},
                {"plans", "plan", reversed(plan_to_slot()), Count::many, "the stays planned for it"},
                {"formation", "entities of product_definition_formation", Hop{kVersions, "key", "key"},
                 Count::one, "its version, as a raw entity"},
                {"definition", "entities of product_definition", Hop{"product_definition", "key", "key"},
                 Count::one, "its view, likewise"},
                {"mounting", "entities of attachment_slot_on_product",
                 Hop{"attachment_slot_on_product", "key", "key"}, Count::one,
                 "what puts it on its host, likewise"},
                {"relationships", "entities of product_definition_formation_relationship",
                 Hop{kSuccessions, kLater, "key"}, Count::many,
                 "what leads to it from its design and its plan, likewise"}},
      .settable = {"id", "name", "description", "capacity", "accepts", "design", "version"},
      .update = update_slot,
      .erasure = [](Database& db, const Kind&, Key slot) { return slot_erasure(db, slot); },
  };
}

void update_stay(Writer& writer, Key key, const Assignments& fields) {
  const Stay before = read_stay(writer.db(), key);
  Stay stay = before;
  if (fields.has("from")) stay.period.start = fields.instant("from").value_or(kDawn);
  if (fields.has("to")) stay.period.end = fields.instant("to").value_or(kForever);
  if (fields.has("unit")) stay.unit = fields.required(fields.thing("unit", "unit"), "unit");
  if (fields.has("slot")) stay.slot = fields.required(fields.thing("slot", "slot"), "slot");
  correct_stay(writer, key, stay);
  if (stay.unit == before.unit &&
      writer.db().exists("SELECT 1 FROM product_in_attachment_slot WHERE key = ?1 AND realized", {key}))
    carry_move_along(fields.context(), writer, stay.unit, before.period.end, stay.period.end);
}

// What installations and plans have in common.
Kind stay_kind() {
  return {
      .table = kStays,
      .start = hops::kStayStart,
      .end = hops::kStayEnd,
      .label = "summary",
      .order = {"from", "unit"},
      .attributes = {{"from", Type::instant, "$.effectivity_start_date", "when it begins"},
                     {"to", Type::instant, "$.effectivity_end_date",
                      "the first instant after it; none while it is open"},
                     {"summary", Type::text, kStaySummary,
                      "the unit and the slot, which stand for it in a column"},
                     text_column("$.id", "an id of its own, if it was given one"),
                     text_column("$.name", "likewise a name"),
                     text_column("$.description", "free text")},
      .settable = {"from", "to", "unit", "slot"},
      .update = update_stay,
      .erasure = own_row,
  };
}

Kind installation_kind() {
  static const std::string since = fmt::format("max({}, {{since}})", hops::kStayStart);
  static const std::string until = fmt::format("min({}, {{until}})", hops::kStayEnd);
  static const std::string days =
      fmt::format("max(0, {} - nullif({}, {})) / {}.0", until, since, kDawn, kMillisPerDay);
  static const std::string used = used_sql("$.related_product_definition", since, until);
  Kind kind = stay_kind();
  kind.name = "installation";
  kind.plural = "installations";
  kind.help = "a unit's stay in a slot";
  kind.where = "$.realized";
  kind.columns = {"unit", "host", "slot", "from", "to", "reason"};
  kind.attributes.insert(kind.attributes.begin() + 2,
                         {{"days", Type::real, days, "its length in days, as far as it counts"},
                          {.name = "reason",
                           .sql = "$.removal_reason",
                           .help = "why the unit was removed",
                           .column = "removal_reason"},
                          {.name = "used",
                           .type = Type::real,
                           .sql = used,
                           .help = "how far a meter ran during it",
                           .arguments = kMeterNames}});
  kind.steps = {{"unit", "unit", kInstallationToUnit, Count::one, "what was fitted"},
                {"slot", "slot", kInstallationToSlot, Count::one, "where"},
                {"host", "unit", installation_to_host(), Count::one, "the unit that the slot is on"}};
  return kind;
}

Kind plan_kind() {
  constexpr std::string_view kIsFulfilled = R"(EXISTS (
      SELECT 1 FROM arm_attachment_slot_planned_to_realized AS r CROSS JOIN product_in_attachment_slot AS s
      WHERE r.planned = $.relating_product_definition AND s.relating_product_definition = r.realized
        AND +s.related_product_definition =
          (SELECT of_product FROM product_definition_formation WHERE key = $.related_product_definition)
        AND coalesce(s.effectivity_start_date < $.effectivity_end_date, true)
        AND coalesce(s.effectivity_end_date > $.effectivity_start_date, true)))";
  Kind kind = stay_kind();
  kind.name = "plan";
  kind.plural = "plans";
  kind.help = "a stay that is intended; it never counts as an installation";
  kind.where = kIsPlan;
  kind.columns = {"unit", "host", "slot", "from", "to", "fulfilled"};
  kind.attributes.insert(kind.attributes.begin() + 2,
                         {"fulfilled", Type::boolean, kIsFulfilled,
                          "whether the unit was in the slot at some instant of the plan"});
  kind.steps = {{"unit", "unit", plan_to_unit(), Count::one, "what is to be fitted"},
                {"slot", "slot", plan_to_slot(), Count::one, "where"},
                {"host", "unit", plan_to_host(), Count::one, "the unit that the slot is on"}};
  return kind;
}

}  // namespace

void add_slot_words(Vocabulary& words) {
  for (const auto make : {slot_kind, installation_kind, plan_kind}) words.kinds.push_back(make());
  words.kind("part").steps.push_back(
      {"slots", "slot", reversed(slot_to_part()), Count::many, "its positions, in their newest design"});
  std::vector<Step>& unit_steps = words.kind("unit").steps;
  unit_steps.insert(
      unit_steps.end(),
      {{"slots", "slot", reversed(slot_to_unit()), Count::many, "its positions"},
       {"slot", "slot", hops::kUnitToSlot, Count::one, "the slot that it is in"},
       {"host", "unit", hops::unit_to_host(), Count::one, "the unit that it is fitted on"},
       {"fitted", "unit", reversed(hops::unit_to_host()), Count::many, "the units in its slots"},
       {"installations", "installation", reversed(kInstallationToUnit), Count::many, "its own stays"},
       {"plans", "plan", reversed(plan_to_unit()), Count::many, "the stays planned for it"}});

  const Route outward = any_number_of({hops::unit_to_host()});
  words.prepositions.insert(
      words.prepositions.end(),
      {{"unit", "in", "slot", hops::kUnitToSlot, "fitted there"},
       {"unit", "on", "unit", hops::unit_to_host(), "fitted directly"},
       {"unit", "within", "unit", one_or_more(hops::unit_to_host()), "fitted at any depth"},
       {"unit", "within", "slot", outward / hops::kUnitToSlot, "fitted there, or at any depth below"},
       {"slot", "on", "unit", slot_to_unit(), "its positions"},
       {"slot", "on", "part", slot_to_part(), "its positions, in their newest design"},
       {"slot", "within", "unit", slot_to_unit() / outward, "its positions and those of all units within it"},
       {"installation", "of", "unit", kInstallationToUnit, "its own stays"},
       {"installation", "in", "slot", kInstallationToSlot, "the stays there"},
       {"installation", "on", "unit", installation_to_host(), "the stays in its slots"},
       {"plan", "of", "unit", plan_to_unit(), "the stays planned for it"},
       {"plan", "in", "slot", plan_to_slot(), "the stays planned there"},
       {"plan", "on", "unit", plan_to_host(), "the stays planned in its slots"}});
}

}  // namespace stepstore
