#include "tests/merge/random_edits.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

#include "store/base/fail.hpp"
#include "store/merge/resolve.hpp"
#include "store/merge/split.hpp"
#include "store/merge/undo.hpp"
#include "store/model/combine/combine.hpp"
#include "store/model/documents/documents.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/representations.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/meters/readings.hpp"
#include "store/model/people/people.hpp"
#include "store/model/placement/bans.hpp"
#include "store/model/placement/requirements.hpp"
#include "store/model/products/erasure.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/stays.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore::test {
namespace {

using namespace placement;

constexpr std::string_view kStays = "product_in_attachment_slot";

// Compilers differ in the order in which they evaluate arguments, so a seed holds for one compiler only.
struct Dice {
  Writer& writer;
  std::mt19937& random;

  std::int64_t below(std::size_t count) { return static_cast<std::int64_t>(random() % count); }
  bool flip() { return below(2) == 0; }
  std::string name(char letter, std::size_t count) { return fmt::format("{}{}", letter, below(count)); }
  Text maybe(char letter) { return flip() ? Text() : name(letter, 2); }
  Millis day() { return below(12) * kMillisPerDay; }
  Period period() {
    const Millis start = day();
    return {start, below(3) == 0 ? kForever : start + (1 + below(3)) * kMillisPerDay};
  }

  Key pick(std::string_view sql, Cell argument = {}) {
    const std::vector<Key> keys = writer.db().keys(sql, {std::move(argument)});
    if (keys.empty()) fail(ErrorCode::name, "there is nothing to pick");
    return keys[below(keys.size())];
  }
  Key row(std::string_view table) { return pick(fmt::format("SELECT key FROM {} ORDER BY key", table)); }
  Key product(const char* kind) { return pick("SELECT key FROM product WHERE kind = ?1 ORDER BY key", kind); }
  Key part() { return product("part"); }
  Key unit() { return product("unit"); }
  Key host() { return flip() ? part() : unit(); }
  Key location() { return row("location"); }
  Key slot(const char* type = "%") {
    return pick(R"(SELECT key FROM current_slot CROSS JOIN product_definition_formation USING (key)
                   WHERE type LIKE ?1 ORDER BY key)",
                type);
  }
  Key stay() { return pick("SELECT key FROM product_in_attachment_slot WHERE realized ORDER BY key"); }
  GlobalPosition position() {
    return {{static_cast<double>(below(2)), flip() ? "deg" : "rad"}, {static_cast<double>(below(3)), "deg"}};
  }
  Key recent_change() {
    return pick("SELECT number FROM change WHERE id IS NOT NULL ORDER BY number DESC LIMIT 10");
  }
  ItemRef item() {
    constexpr std::array kKinds{ItemKind::product, ItemKind::product, ItemKind::slot, ItemKind::stay,
                                ItemKind::location};
    const ItemKind kind = kKinds.at(below(kKinds.size()));
    if (kind == ItemKind::slot) return {kind, slot()};
    return {kind, kind == ItemKind::product ? host() : row(table_of(kind).table)};
  }
  double length() { return static_cast<double>(1 + below(4)); }
  Outline outline() { return {rectangle({0, 0}, {length(), 1})}; }
  Key board() { return row(kBoards); }
  RowRef component() { return {kComponents, row(kComponents)}; }
};

struct Edit {
  std::string_view name;
  int weight;
  void (*make)(Writer&, Dice&);
};

constexpr std::array kFleetEdits{
    Edit{"add part", 2,
         [](Writer& w, Dice& d) {
           add_part(w, {d.name('P', 3), d.maybe('n')});
         }},
    Edit{"add unit", 5,
         [](Writer& w, Dice& d) {
           add_unit(w, d.part(), {d.name('U', 3), d.maybe('n')},
                    d.below(4) == 0 ? Stage::planned : Stage::realized);
         }},
    Edit{"realize", 1, [](Writer& w, Dice& d) { realize_unit(w, d.unit()); }},
    Edit{"add slot", 4, [](Writer& w, Dice& d) { add_slot(w, d.host(), {{d.name('S', 2)}}); }},
    Edit{"revise", 1, [](Writer& w, Dice& d) { revise_slot(w, d.slot("%design"), d.name('v', 3)); }},
    Edit{"set capacity", 1, [](Writer& w, Dice& d) { set_capacity(w, d.slot(), 1 + d.below(2)); }},
    Edit{"accepts", 1, [](Writer& w, Dice& d) { set_accepts(w, d.slot(), {d.part()}); }},
    Edit{"install", 10,
         [](Writer& w, Dice& d) {
           install(w, {d.unit(), d.slot("%realized"), d.period()});
         }},
    Edit{"plan", 1,
         [](Writer& w, Dice& d) {
           plan(w, {d.unit(), d.slot("%as%"), d.period()});
         }},
    Edit{"remove", 3,
         [](Writer& w, Dice& d) { remove_unit(w, read_stay(w.db(), d.stay()).unit, d.day(), d.maybe('r')); }},
    Edit{"correct", 4,
         [](Writer& w, Dice& d) {
           const Key key = d.stay();
           Stay stay = read_stay(w.db(), key);
           if (d.flip()) stay.period = d.period();
           if (d.flip()) stay.unit = d.unit();
           correct_stay(w, key, stay);
         }},
    Edit{"record", 1,
         [](Writer& w, Dice& d) {
           record_reading(w, d.unit(), "hours", d.day(), static_cast<double>(d.below(9)));
         }},
    Edit{"usage", 1,
         [](Writer& w, Dice& d) {
           add_usage(w, {d.part(), d.part()});
         }},
    Edit{"categorize", 2,
         [](Writer& w, Dice& d) { categorize(w, d.host(), d.flip() ? "engine" : "Engine"); }},
    Edit{"uncategorize", 1, [](Writer& w, Dice& d) { uncategorize(w, d.host(), "engine"); }},
    Edit{"name", 3,
         [](Writer& w, Dice& d) {
           w.update("product", d.host(), {{"name", d.maybe('n')}});
         }},
    Edit{"rename", 2,
         [](Writer& w, Dice& d) {
           w.update("product", d.unit(), {{"id", d.name('U', 5)}});
         }},
    Edit{"add location", 3, [](Writer& w, Dice& d) { add_location(w, {d.name('L', 3)}, d.maybe('c')); }},
    Edit{"rename location", 1,
         [](Writer& w, Dice& d) {
           w.update("location", d.location(), {{"id", d.name('L', 4)}});
         }},
    Edit{"classify", 1, [](Writer& w, Dice& d) { set_identifying_category(w, d.location(), d.maybe('c')); }},
    Edit{"link", 3,
         [](Writer& w, Dice& d) {
           add_link(w, d.location(), d.location(), d.below(4) == 0 ? kSameAs : kContains);
         }},
    Edit{"locate", 1, [](Writer& w, Dice& d) { locate(w, d.location(), d.position()); }},
    Edit{"relocate", 1,
         [](Writer& w, Dice& d) {
           update_position(w, d.row("global_location_representation"), d.position());
         }},
    Edit{"move", 3,
         [](Writer& w, Dice& d) { move_unit(w, d.unit(), d.location(), {d.below(2) * kMillisPerDay}); }},
    Edit{"delete host", 4, [](Writer& w, Dice& d) { w.erase({host_erasure(w.db(), d.host())}); }},
    Edit{"delete slot", 1, [](Writer& w, Dice& d) { w.erase({slot_erasure(w.db(), d.slot())}); }},
    Edit{"delete stay", 2,
         [](Writer& w, Dice& d) {
           w.erase({kStays, d.row(kStays)});
         }},
    Edit{"delete location", 2,
         [](Writer& w, Dice& d) {
           w.erase({"location", d.location()});
         }},
};

constexpr std::array kSlotEdits{
    Edit{"add part", 1, [](Writer& w, Dice&) { add_part(w, {"P"}); }},
    Edit{"add unit", 10,
         [](Writer& w, Dice& d) {
           const Stage stage = d.flip() ? Stage::planned : Stage::realized;
           add_unit(w, d.part(), {d.name('U', 2)}, stage);
         }},
    Edit{"realize", 6, [](Writer& w, Dice& d) { realize_unit(w, d.unit()); }},
    Edit{"add slot", 14,
         [](Writer& w, Dice& d) {
           const Key host = d.host();
           add_slot(w, host, {{d.name('S', 2)}});
         }},
    Edit{"delete slot", 6, [](Writer& w, Dice& d) { w.erase({slot_erasure(w.db(), d.slot())}); }},
    Edit{"delete unit", 2, [](Writer& w, Dice& d) { w.erase({host_erasure(w.db(), d.unit())}); }},
};

// Besides those of the fleet.
constexpr std::array kUpkeepEdits{
    Edit{"read", 4, [](Writer& w, Dice& d) { record_reading(w, d.unit(), "hours", d.day(), d.length()); }},
    Edit{"reset", 3, [](Writer& w, Dice& d) { reset_meter(w, d.unit(), "hours", d.day(), 0); }},
    Edit{"add task", 5,
         [](Writer& w, Dice& d) {
           add_task(w,
                    {d.host(), d.name(d.flip() ? 'T' : 't', 2), {}, d.below(5) == 0, {{"days", d.length()}}});
         }},
    Edit{"interval", 3,
         [](Writer& w, Dice& d) {
           set_interval(w, d.row(kTasks), "hours", d.flip() ? std::optional(d.length()) : std::nullopt);
         }},
    Edit{"perform", 5,
         [](Writer& w, Dice& d) {
           perform_task(w, {d.row(kTasks), d.unit(), d.day(), d.maybe('r')});
         }},
    Edit{"mark", 4,
         [](Writer& w, Dice& d) {
           mark_unit(w, {d.unit(), d.flip() ? "lost" : "serviceable", d.day()});
         }},
    Edit{"redate", 3,
         [](Writer& w, Dice& d) {
           constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kDates{
               {{kJobs, "action_date"}, {kUnitStatuses, "effectivity_start_date"}, {kResets, "reset_date"}}};
           const auto [table, column] = kDates.at(d.below(kDates.size()));
           w.update(table, d.row(table), {{column, d.day()}});
         }},
    Edit{"add property", 3,
         [](Writer& w, Dice& d) {
           add_property(w, {d.name('p', 2), d.below(4) == 0 ? PropertyType::number : PropertyType::text});
         }},
    Edit{"rename property", 1,
         [](Writer& w, Dice& d) {
           Property property = read_property(w.db(), d.row(kProperties));
           property.name = d.name('p', 3);
           redefine_property(w, property);
         }},
    Edit{"set property", 8,
         [](Writer& w, Dice& d) {
           const Property property = read_property(w.db(), d.row(kProperties));
           set_property(w, d.item(), property,
                        property.type == PropertyType::text ? Cell(d.maybe('v')) : Cell(d.length()));
         }},
    Edit{"attach", 4,
         [](Writer& w, Dice& d) {
           const ItemRef item = d.item();
           attach_document(w, add_document(w, {d.name('D', 2), d.maybe('c')}), item);
         }},
    Edit{"contact", 2,
         [](Writer& w, Dice& d) {
           add_contact(w, {d.part(), {}}, d.maybe('r'), {add_person(w, {d.name('N', 2)}), {}});
         }},
    Edit{"combine", 3,
         [](Writer& w, Dice& d) {
           const Key duplicate = d.unit();
           if (const Key kept = d.unit(); kept != duplicate) combine_units(w, duplicate, kept);
         }},
    Edit{"delete record", 4,
         [](Writer& w, Dice& d) {
           constexpr std::array kTables{kTasks,      kJobs,      kUnitStatuses, kResets,
                                        kProperties, kDocuments, kAttachments};
           const std::string_view table = kTables.at(d.below(kTables.size()));
           w.erase({table, d.row(table)});
         }},
};

constexpr std::array kBoardEdits{
    Edit{"add board", 2,
         [](Writer& w, Dice& d) {
           const Key part = add_part(w, {d.name('B', 2)});
           add_board(w, part_view(w, part), d.length(), d.outline());
         }},
    Edit{"add component", 6,
         [](Writer& w, Dice& d) {
           add_component(w, d.board(),
                         {.id = d.name('C', 4), .outline = d.outline(), .position = Point{d.length(), 0}});
         }},
    Edit{"move component", 3,
         [](Writer& w, Dice& d) {
           w.update(kComponents, d.component().key,
                    {{"x", d.length()}, {"outline", store_outline(w, d.outline())}});
         }},
    Edit{"add area", 3,
         [](Writer& w, Dice& d) { add_area(w, d.board(), {.id = d.name('A', 2), .outline = d.outline()}); }},
    Edit{"add requirement", 3, [](Writer& w, Dice& d) { requirement_called(w, d.board(), d.name('R', 4)); }},
    Edit{"restrict", 3,
         [](Writer& w, Dice& d) {
           add_restriction(w, d.row(kAspects), d.row(kRequirements), {d.flip(), d.length()});
         }},
    Edit{"base", 2,
         [](Writer& w, Dice& d) {
           set_basis(w, d.row(kRequirements), {kRequirements, d.row(kRequirements)});
         }},
    Edit{"add group", 3,
         [](Writer& w, Dice& d) {
           const Key group = add_group(w, d.board(), d.name('G', 2));
           set_members(w, group, {d.component()});
           set_requirements(w, group, {d.row(kRequirements)});
         }},
    Edit{"members", 4,
         [](Writer& w, Dice& d) {
           const RowRef first = d.component();
           const RowRef second = d.component();
           set_members(w, d.row(kGroups), first == second ? std::vector{first} : std::vector{first, second});
         }},
    Edit{"confine", 2, [](Writer& w, Dice& d) { confine(w, d.row(kGroups), d.row(kAspects)); }},
    Edit{"forbid", 2, [](Writer& w, Dice& d) { forbid(w, d.board(), Clash::overlap); }},
    Edit{"allow", 1, [](Writer& w, Dice& d) { allow(w, d.board(), Clash::overlap); }},
    Edit{"add obstacle", 2,
         [](Writer& w, Dice& d) {
           ensure_obstacle(w, d.board(),
                           {.type = ObstacleType::hole, .id = d.name('H', 2), .outline = d.outline()}, {});
         }},
    Edit{"assign", 1, [](Writer& w, Dice& d) { assign(w, d.row(kRequirements), d.component()); }},
    Edit{"space", 3,
         [](Writer& w, Dice& d) {
           set_spacing(w, d.row(kRequirements),
                       {.reference = {.members = {d.component()}},
                        .dependent = {.members = {d.component()}},
                        .min = d.length(),
                        .max = d.length()});
         }},
    Edit{"limit", 8,
         [](Writer& w, Dice& d) {
           const Key spacing = d.pick(fmt::format(
               "SELECT key FROM {} WHERE of_spacing_type IS NOT NULL ORDER BY key", kRequirements));
           w.update(kRequirements, spacing, {{d.flip() ? "lower_limit" : "upper_limit", d.length()}});
         }},
    Edit{"delete from board", 6,
         [](Writer& w, Dice& d) {
           constexpr std::array kTables{kComponents, kAspects, kGroups, kRequirements, kRestrictions};
           const std::string_view table = kTables.at(d.below(kTables.size()));
           w.erase({table, d.row(table)});
         }},
    Edit{"delete board", 1,
         [](Writer& w, Dice& d) { w.erase({host_erasure(w.db(), product_of_view(w.db(), d.board()))}); }},
};

constexpr std::array kAmendments{
    Edit{"undo", 4, [](Writer& w, Dice& d) { undo(w, {d.recent_change()}); }},
    Edit{"undo all", 1,
         [](Writer& w, Dice& d) {
           const std::set<Key> changes{d.recent_change(), d.recent_change(), d.recent_change()};
           undo(w, {changes.begin(), changes.end()});
         }},
    Edit{"split", 2,
         [](Writer& w, Dice& d) {
           const Key conflict = d.pick("SELECT key FROM conflict WHERE rule = 'identity' ORDER BY key");
           split_identities(w, {conflict});
           if (w.db().exists("SELECT 1 FROM conflict WHERE key = ?1", {conflict}))
             fail(ErrorCode::internal, "split left its conflict");
         }},
    Edit{"resolve many", 2,
         [](Writer& w, Dice& d) {
           const Key change = d.pick("SELECT change FROM conflict_change ORDER BY conflict, change");
           const Text author = read_header(w.db(), change).note.author;
           resolve(w,
                   w.db().keys(R"(SELECT conflict FROM conflict_change CROSS JOIN change ON number = change
                                     WHERE author = ?1 GROUP BY conflict HAVING count(*) = 1)",
                               {author}),
                   w.db().keys("SELECT number FROM change WHERE author = ?1 ORDER BY number", {author}));
         }},
    Edit{"resolve", 4,
         [](Writer& w, Dice& d) {
           const Key conflict = d.row("conflict");
           resolve(w, {conflict},
                   {d.pick("SELECT change FROM conflict_change WHERE conflict = ?1", conflict)});
           if (w.db().exists("SELECT 1 FROM conflict WHERE key = ?1 AND rule != 'edit'", {conflict})) {
             fail(ErrorCode::internal, "resolve left its conflict");
           }
         }},
};

}  // namespace

std::string edit_at_random(Writer& writer, Trade trade, std::mt19937& random) {
  std::vector<Edit> edits(kAmendments.begin(), kAmendments.end());
  if (trade == Trade::upkeep) edits.insert(edits.end(), kUpkeepEdits.begin(), kUpkeepEdits.end());
  if (trade == Trade::fleet || trade == Trade::upkeep)
    edits.insert(edits.end(), kFleetEdits.begin(), kFleetEdits.end());
  if (trade == Trade::slots) edits.insert(edits.end(), kSlotEdits.begin(), kSlotEdits.end());
  if (trade == Trade::boards) edits.insert(edits.end(), kBoardEdits.begin(), kBoardEdits.end());
  Dice dice{writer, random};
  int total = 0;
  for (const Edit& edit : edits) total += edit.weight;
  auto chosen = edits.begin();
  for (std::int64_t roll = dice.below(total); roll >= chosen->weight; ++chosen) roll -= chosen->weight;
  chosen->make(writer, dice);
  return std::string(chosen->name);
}

}  // namespace stepstore::test
