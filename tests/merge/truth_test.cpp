// Copies that agree can still be wrong together, so this test has a model of what is true.
//
// There are a few real units and locations. Unit 2 is called U2, or U2x once it has been renamed, and people
// write only of the thing whose name they see. Each record also spells out, in a value that no merge looks
// at, which things and which day it is truly about. But whoever adds a thing or a record may first give it
// the name or the day of another, and correct that at once. A record is misplaced if it says one thing and
// hangs on another.
#include <fmt/format.h>

#include <array>
#include <catch2/catch.hpp>
#include <set>
#include <string>
#include <vector>

#include "store/base/fail.hpp"
#include "store/journal/text.hpp"
#include "store/merge/resolve.hpp"
#include "store/merge/split.hpp"
#include "store/merge/undo.hpp"
#include "store/model/documents/documents.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/meters/readings.hpp"
#include "store/model/products/erasure.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/stays.hpp"
#include "store/model/properties/properties.hpp"
#include "tests/merge/copies.hpp"

namespace stepstore {
namespace {

constexpr unsigned kThings = 4;
constexpr unsigned kDays = 3;
constexpr std::string_view kMoveTable = "applied_location_assignment";

// Each record, with what it says, what it hangs on, and the keys of those things.
constexpr std::string_view kRecords = R"(
    WITH unit (key, name) AS (SELECT key, rtrim(id, 'x') FROM product),
    record (key, says, hangs_on, first, second) AS (
      SELECT r.key, printf('%s %d', upper(meter), value), printf('%s %d', name, reading_date / 86400000), unit.key, NULL
      FROM meter_reading AS r JOIN unit ON unit.key = definition
      UNION ALL
      SELECT s.key, removal_reason, printf('%s %s %d', u.name, host.name, effectivity_start_date / 86400000), u.key, host.key
      FROM product_in_attachment_slot AS s JOIN unit AS u ON u.key = s.related_product_definition
      JOIN attachment_slot_on_product AS slot ON slot.key = s.relating_product_definition
      JOIN unit AS host ON host.key = slot.relating_product_definition
      UNION ALL
      SELECT m.key, m.description, printf('%s %s', unit.name, rtrim(l.id, 'x')), unit.key, l.key
      FROM applied_location_assignment AS m JOIN unit ON unit.key = item JOIN location AS l ON l.key = assigned_location
      UNION ALL
      SELECT m.key, c.name, unit.name, unit.key, NULL
      FROM product_category_member AS m JOIN product_related_product_category AS c ON c.key = category
      JOIN unit ON unit.key = product
      UNION ALL
      SELECT s.key, s.name, printf('%s %d', unit.name, effectivity_start_date / 86400000), unit.key, NULL
      FROM state_observed AS s JOIN unit ON unit.key = item
      UNION ALL
      SELECT j.key, j.description, printf('%s %d', name, action_date / 86400000), unit.key, NULL
      FROM executed_action AS j JOIN unit ON unit.key = item
      UNION ALL
      SELECT v.key, text_value, name, unit.key, NULL FROM property_definition AS v JOIN unit ON unit.key = product
      UNION ALL
      SELECT a.key, d.name, unit.name, unit.key, NULL
      FROM applied_document_reference AS a JOIN document AS d ON d.key = assigned_document
      JOIN unit ON unit.key = product))";

test::Lines misplaced_without_conflict(Database& db) {
  return db.texts(fmt::format(
      R"({} SELECT printf('%d: %s is on %s', key, says, hangs_on) FROM record WHERE says != hangs_on
      AND NOT EXISTS (SELECT 1 FROM conflict WHERE rule = 'identity' AND subject IN (record.key, first, second)))",
      kRecords));
}

void require_nothing_misplaced(Database& db) {
  const test::Lines misplaced = misplaced_without_conflict(db);
  std::string journal;
  Monitor monitor;
  if (!misplaced.empty()) write_journal_text(db, monitor, [&](std::string_view text) { journal += text; });
  INFO(journal);
  REQUIRE_THAT(misplaced, Catch::Equals(test::Lines{}));
}

class Person {
 public:
  Person(Writer& writer, std::mt19937& random, const test::Copies::Seal& seal)
      : writer_(writer), db_(writer.db()), random_(random), seal_(seal) {}

  void act() {
    if (!db_.exists("SELECT 1 FROM product")) {
      const Key part = add_part(writer_, {"P"});
      add_slot(writer_, part, {{"S"}});
      add_task(writer_, {part, "wash", {}, false, {{"days", 1}}});
      add_property(writer_, {"truth"});
      return seal_("start");
    }
    constexpr std::array kActs{&Person::add_thing, &Person::add_thing, &Person::add_thing, &Person::rename,
                               &Person::erase,     &Person::read,      &Person::read,      &Person::fit,
                               &Person::fit,       &Person::move,      &Person::classify,  &Person::take_back,
                               &Person::settle,    &Person::settle,    &Person::mark,      &Person::perform,
                               &Person::annotate};
    (this->*kActs.at(below(kActs.size())))();
  }

  // Splits what is two things, and resolves what is one. Other conflicts wait until no identity is in doubt.
  void settle() {
    const bool in_doubt = db_.exists("SELECT 1 FROM conflict WHERE rule = 'identity'");
    const Key conflict =
        pick(fmt::format("SELECT key FROM conflict WHERE (rule = 'identity') = {}", in_doubt));
    if (in_doubt && !is_one_thing(conflict)) {
      split_identities(writer_, {conflict});
      return seal_("split");
    }
    resolve(writer_, {conflict},
            {pick(fmt::format("SELECT change FROM conflict_change WHERE conflict = {}", conflict))});
    seal_(in_doubt ? "unite" : "resolve");
  }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }
  Millis day() { return static_cast<Millis>(below(kDays)) * kMillisPerDay; }
  Key pick(const std::string& sql) {
    const std::vector<Key> keys = db_.keys(sql + " ORDER BY 1");
    if (keys.empty()) fail(ErrorCode::name, "there is nothing to pick");
    return keys[below(keys.size())];
  }
  Key unit() { return pick("SELECT key FROM product WHERE kind = 'unit'"); }
  RowRef thing() {
    return below(3) == 0 ? RowRef{"location", pick("SELECT key FROM location")} : RowRef{"product", unit()};
  }
  std::string true_name(RowRef row) {
    return db_.text(fmt::format("SELECT rtrim(id, 'x') FROM {} WHERE key = ?1", row.table), {row.key})
        .value();
  }

  // Whether every name in its message is of one thing.
  bool is_one_thing(Key conflict) {
    const std::string message = db_.text("SELECT message FROM conflict WHERE key = ?1", {conflict}).value();
    std::set<std::string> names;
    for (std::size_t at = 0; (at = message.find("id = \"", at + 1)) != std::string::npos;)
      names.insert(message.substr(at + 6, 2));
    return names.size() == 1;
  }

  // Sealed apart or together, but no other copy sees the slip alone.
  void correct(RowRef row, const Fields& fields) {
    if (below(2) == 0) seal_("slip");
    writer_.update(row.table, row.key, fields);
    seal_("correct");
  }

  void add_thing() {
    const bool is_unit = below(3) != 0;
    const std::string name = fmt::format("{}{}", is_unit ? 'U' : 'L', below(kThings));
    const std::string typed = below(2) == 0 ? name : fmt::format("{}{}", name.front(), below(kThings));
    const RowRef row =
        is_unit ? RowRef{"product", add_unit(writer_, find_part(db_, "P"), {typed}, Stage::realized)}
                : RowRef{"location", add_location(writer_, {typed}, {})};
    if (typed == name) return seal_("add");
    correct(row, {{"id", name}});
  }

  // To rename a thing whose identity is in doubt is to say that it is one.
  void rename() {
    const RowRef row = thing();
    if (db_.exists("SELECT 1 FROM conflict WHERE rule = 'identity' AND subject = ?1", {row.key})) return;
    writer_.update(row.table, row.key, {{"id", true_name(row) + 'x'}});
    seal_("rename");
  }

  void erase() {
    constexpr std::array<std::string_view, 4> kTables{"product", "location", "meter_reading", kStays};
    const std::string_view table = kTables.at(below(kTables.size()));
    writer_.erase({table == "product" ? host_erasure(db_, unit())
                                      : Erasure{{table, pick(fmt::format("SELECT key FROM {}", table))}}});
    seal_("delete");
  }

  void read() {
    const Key of = unit();
    const Millis at = day();
    const Millis typed = below(2) == 0 ? at : day();
    const Millis days = at / kMillisPerDay;
    if (!record_reading(writer_, of, true_name({"product", of}), typed, static_cast<double>(days))) return;
    if (typed == at) return seal_("record");
    const Key reading =
        pick(fmt::format("SELECT key FROM meter_reading WHERE added_in = {}", writer_.change().number()));
    correct({"meter_reading", reading}, {{"reading_date", at}});
  }

  void fit() {
    const Key fitted = unit();
    const Key host = unit();
    const Millis at = day();
    const Millis typed = below(2) == 0 ? at : day();
    const Key slot =
        pick(fmt::format("SELECT key FROM current_slot WHERE relating_product_definition = {}", host));
    const std::string truth = fmt::format("{} {} {}", true_name({"product", fitted}),
                                          true_name({"product", host}), at / kMillisPerDay);
    const Key stay = install(writer_, {fitted, slot, {typed, typed + kMillisPerDay}, truth});
    if (typed == at) return seal_("install");
    correct({kStays, stay}, {{"effectivity_start_date", at}, {"effectivity_end_date", at + kMillisPerDay}});
  }

  // On a day of its own for each location, so that no two moves contradict each other.
  void move() {
    const Key moved = unit();
    const Key location = pick("SELECT key FROM location");
    const std::string place = true_name({"location", location});
    const Millis at = (place.back() - '0') * kMillisPerDay;
    const std::string sql = fmt::format("SELECT key FROM {} WHERE item = {} AND effectivity_start_date = {}",
                                        kMoveTable, moved, at);
    if (db_.exists(sql)) return;
    move_unit(writer_, moved, location, {at});
    writer_.update(kMoveTable, pick(sql), {{"description", true_name({"product", moved}) + ' ' + place}});
    seal_("move");
  }

  void classify() {
    const Key of = unit();
    categorize(writer_, of, true_name({"product", of}));
    seal_("classify");
  }

  // Adds a record that says its unit and its day, unless the unit has one on the day that is typed.
  void enter(std::string_view table, std::string_view date,
             void (*add)(Writer&, Key, Millis, const std::string&)) {
    const Key of = unit();
    const Millis at = day();
    const Millis typed = below(2) == 0 ? at : day();
    const std::string sql =
        fmt::format("SELECT key FROM {} WHERE item = {} AND {} = {}", table, of, date, typed);
    if (db_.exists(sql)) return;
    add(writer_, of, typed, fmt::format("{} {}", true_name({"product", of}), at / kMillisPerDay));
    if (typed == at) return seal_("enter");
    correct({table, pick(sql)}, {{date, at}});
  }

  void mark() {
    enter(kUnitStatuses, "effectivity_start_date",
          [](Writer& writer, Key of, Millis at, const std::string& truth) {
            mark_unit(writer, {of, truth, at});
          });
  }

  void perform() {
    enter(kJobs, "action_date", [](Writer& writer, Key of, Millis at, const std::string& truth) {
      perform_task(writer, {task_of_unit(writer.db(), of, "wash"), of, at, truth});
    });
  }

  void annotate() {
    const ItemRef item{ItemKind::product, unit()};
    const std::string name = true_name({"product", item.key});
    // While a unit is two things, to write its value again would be to choose between theirs.
    if (const Property truth = find_property(db_, "truth").value();
        property_value(db_, item, truth).is_null())
      set_property(writer_, item, truth, name);
    attach_document(writer_, add_document(writer_, {name}), item);
    seal_("annotate");
  }

  // To undo a correction would be to say something false.
  void take_back() {
    undo(writer_, {pick(R"(SELECT number FROM (SELECT number, summary FROM change WHERE id IS NOT NULL
                                               ORDER BY number DESC LIMIT 8)
                           WHERE summary NOT IN ('start', 'slip', 'correct'))")});
    seal_("undo");
  }

  Writer& writer_;
  Database& db_;
  std::mt19937& random_;
  const test::Copies::Seal& seal_;
};

TEST_CASE("no record ends up on another thing without a conflict", "[seeds]") {
  using Seal = test::Copies::Seal;
  const auto act = [](Writer& writer, std::mt19937& random, const Seal& seal) {
    Person(writer, random, seal).act();
  };
  const auto settle = [](Writer& writer, std::mt19937& random, const Seal& seal) {
    Person(writer, random, seal).settle();
  };
  std::set<std::string> seen;
  std::vector<unsigned> seeds = test::seeds(4);
  // Each of these has a rare history that once went wrong.
  seeds.insert(seeds.end(), {4169, 4466, 4675, 5130, 5311});
  for (const unsigned seed : seeds) {
    CAPTURE(seed);
    test::Copies copies(seed, 3 + seed % 2, 1, act);
    for (int step = 0; step < 120; ++step) {
      CAPTURE(step);
      require_nothing_misplaced(copies.take_a_step(8));
    }
    copies.require_order_does_not_matter();
    Database& db = copies.require_convergence();
    const auto in_doubt = [&] { return db.texts("SELECT message FROM conflict WHERE rule = 'identity'"); };
    for (int turn = 0; turn < 40 && !in_doubt().empty(); ++turn) copies.edit(0, settle);
    REQUIRE_THAT(in_doubt(), Catch::Equals(test::Lines{}));
    require_nothing_misplaced(db);
    copies.require_convergence();
    copies.require_archive_verifies();
    seen.merge(copies.seen);
  }
  for (const char* kind : {"identity", "delete", "rename", "correct", "undo", "resolve", "split"}) {
    CAPTURE(kind);
    CHECK(seen.contains(kind));
  }
}

}  // namespace
}  // namespace stepstore
