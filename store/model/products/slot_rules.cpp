#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "store/base/text.hpp"
#include "store/core/breaches.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/products.hpp"
#include "store/model/products/rules.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

// A version, the versions built to it, and the planned versions of all those.
constexpr std::string_view kVersionsGoverned = R"(
    WITH built (key) AS NOT MATERIALIZED (
      SELECT ?1 UNION ALL SELECT related_product_definition_formation FROM product_definition_formation_relationship
      WHERE relating_product_definition_formation = ?1 AND type GLOB '*_design_to_*')
    SELECT key FROM built UNION ALL
    SELECT planned FROM built CROSS JOIN arm_attachment_slot_planned_to_realized ON realized = built.key)";

// The slot versions that a unit is or was in, or is planned for.
constexpr std::string_view kSlotsHolding = R"(
    SELECT relating_product_definition FROM product_definition_formation AS v
    CROSS JOIN product_in_attachment_slot ON related_product_definition = v.key WHERE v.of_product = ?1)";

constexpr std::string_view kStaysInSlot = R"(
    SELECT key, effectivity_start_date, effectivity_end_date FROM product_in_attachment_slot
    WHERE relating_product_definition = ?1)";
constexpr std::string_view kStaysOfUnit = R"(
    SELECT key, effectivity_start_date, effectivity_end_date FROM product_in_attachment_slot
    WHERE related_product_definition = ?1 AND realized)";

// Whether a stay came with its unit from a STEP file.
constexpr std::string_view kIsOfImportedUnit = R"(
    SELECT 1 FROM product_in_attachment_slot AS s
    CROSS JOIN product_definition_formation AS v ON v.key = s.related_product_definition
    CROSS JOIN product AS u ON u.key = v.of_product
    WHERE s.key = ?1 AND u.source IS NOT NULL AND u.added_in = s.added_in)";

// Selects a row if the installation ?1 overlaps no other stay that has its value in `column`, as far as the
// nearest ones show. Any stay that holds at its start also held at the start of the one before it. A plan may
// overlap anything.
std::string fits_among(std::string_view column) {
  return fmt::format(R"(
      SELECT 1 FROM product_in_attachment_slot AS s
      WHERE key = ?1 AND effectivity_start_date < coalesce(effectivity_end_date, {1}) AND iif(NOT realized,
        EXISTS (SELECT 1 FROM arm_attachment_slot_as_planned WHERE key = s.relating_product_definition),
        NOT EXISTS (SELECT 1 FROM product_in_attachment_slot WHERE {0} = s.{0} AND key != ?1
          AND effectivity_start_date >= s.effectivity_start_date
          AND effectivity_start_date < coalesce(s.effectivity_end_date, {1}))
        AND NOT EXISTS (SELECT 1 FROM product_in_attachment_slot WHERE {0} = s.{0} AND effectivity_start_date IS NULL
          AND coalesce(effectivity_end_date, {1}) > s.effectivity_start_date)
        AND coalesce((SELECT coalesce(effectivity_end_date, {1}) <= s.effectivity_start_date
          FROM product_in_attachment_slot WHERE {0} = s.{0} AND realized
            AND effectivity_start_date < s.effectivity_start_date
          ORDER BY effectivity_start_date DESC), true)))",
                     column, kForever);
}

// To follow `fits_among`: and its slot accepts any part, or its unit's.
constexpr std::string_view kIsAccepted = R"(
    AND (SELECT coalesce(max(v.of_product IS u.relating_product), true) FROM slot_design AS d
         CROSS JOIN product_in_attachment_slot AS a ON a.relating_product_definition = d.design
         CROSS JOIN product_definition AS accepted ON accepted.key = a.related_product_definition
         CROSS JOIN product_definition_formation AS v ON v.key = accepted.formation
         LEFT JOIN product_design_to_individual AS u ON u.key =
           (SELECT of_product FROM product_definition_formation WHERE key = s.related_product_definition)
         WHERE d.key = coalesce((SELECT realized FROM arm_attachment_slot_planned_to_realized
                                 WHERE planned = s.relating_product_definition), s.relating_product_definition)))";

// A stay closes no cycle if its host is another unit, which has never been fitted itself.
constexpr std::string_view kIsInOutermostHost = R"(
    SELECT 1 FROM product_in_attachment_slot AS s
    CROSS JOIN attachment_slot_on_product AS slot ON slot.key = s.relating_product_definition
    WHERE s.key = ?1 AND NOT EXISTS (SELECT 1 FROM product_in_attachment_slot
                                     WHERE related_product_definition = slot.relating_product_definition))";

// A slot stays current when another is built to it.
constexpr std::string_view kIsDesignLink =
    "SELECT 1 FROM product_definition_formation_relationship WHERE key = ?1 AND type GLOB '*_design_to_*'";

struct StayPeriod {
  Key key;
  Period period;
  auto operator<=>(const StayPeriod& other) const {
    return std::pair(period.start, key) <=> std::pair(other.period.start, other.key);
  }
};

std::vector<StayPeriod> read_periods(Database& db, std::string_view sql, Key subject) {
  std::vector<StayPeriod> stays;
  for (Rows rows = db.query(sql, {subject}); rows.next();) stays.push_back({rows.integer(0), rows.period(1)});
  std::sort(stays.begin(), stays.end());
  return stays;
}

// Each stay that arrives while `capacity` others hold, behind those of them that last longest.
std::vector<std::vector<RowRef>> overflows(const std::vector<StayPeriod>& stays, std::size_t capacity) {
  std::vector<std::vector<RowRef>> found;
  std::vector<StayPeriod> holding;  // latest end first
  for (const StayPeriod& stay : stays) {
    if (stay.period.empty()) continue;
    while (!holding.empty() && holding.back().period.end <= stay.period.start) holding.pop_back();
    if (holding.size() >= capacity) {
      std::vector<RowRef>& parties = found.emplace_back();
      for (const StayPeriod& other : holding) parties.push_back({kStays, other.key});
      parties.push_back({kStays, stay.key});
    }
    holding.insert(std::ranges::find_if(
                       holding, [&](const StayPeriod& other) { return other.period.end < stay.period.end; }),
                   stay);
    if (holding.size() > capacity) holding.pop_back();
  }
  return found;
}

// The same, but what a file does not say breaks no rule: it may list a slot's occupants without any dates,
// and such a stay does not clash with those that came with it.
std::vector<std::vector<RowRef>> clashes(Database& db, const std::vector<StayPeriod>& stays,
                                         std::size_t capacity) {
  std::vector<std::vector<RowRef>> found = overflows(stays, capacity);
  if (found.empty()) return found;
  std::vector<StayPeriod> dated = stays;
  std::set<Key> undated;
  std::erase_if(dated, [&](const StayPeriod& stay) {
    return stay.period == Period() && db.exists(kIsOfImportedUnit, {stay.key}) &&
           undated.insert(stay.key).second;
  });
  if (undated.empty()) return found;
  const auto change_of = [&](const RowRef& stay) {
    return db.integer("SELECT added_in FROM product_in_attachment_slot WHERE key = ?1", {stay.key});
  };
  std::erase_if(found, [&](const std::vector<RowRef>& parties) {
    const auto is_undated = [&](const RowRef& stay) { return undated.contains(stay.key); };
    return std::ranges::none_of(parties, is_undated) ||
           std::ranges::count(parties, change_of(parties.front()), change_of) == std::ssize(parties);
  });
  for (std::vector<RowRef>& parties : overflows(dated, capacity)) found.push_back(std::move(parties));
  return found;
}

void check_capacity(Database& db, Key slot, const std::vector<StayPeriod>& stays, Breaches& found) {
  if (overflows(stays, 1).empty()) return;
  constexpr std::string_view kCapacity = R"(
      SELECT capacity FROM slot_capacity
      WHERE key = ?1 AND key IN (SELECT key FROM arm_attachment_slot_as_realized WHERE key = ?1))";
  const auto capacity = db.integer(kCapacity, {slot});
  if (!capacity) return;
  const std::string statement = fmt::format("the slot holds {} at a time", counted(*capacity, "unit"));
  for (std::vector<RowRef>& parties : clashes(db, stays, *capacity)) {
    found.push_back(breach_of(db, "capacity", slot, statement, std::move(parties)));
  }
}

bool is_linked(Database& db, Key slot) {
  return db.exists(R"(
      SELECT 1 FROM product_definition_formation_relationship WHERE related_product_definition_formation = ?1
      UNION ALL
      SELECT 1 FROM product_definition_formation_relationship WHERE relating_product_definition_formation = ?1)",
                   {slot});
}

// A plan answers to the design of the realized slot, once there is one.
void check_accepts(Database& db, Key slot, Breaches& found) {
  constexpr std::string_view kDesign = R"(
      SELECT design FROM slot_design WHERE design != key AND key = coalesce(
        (SELECT realized FROM arm_attachment_slot_planned_to_realized WHERE planned = ?1), ?1))";
  const auto design = is_linked(db, slot) ? db.integer(kDesign, {slot}) : std::nullopt;
  if (!design) return;
  constexpr std::string_view kAccepted = R"(
      SELECT p.key, p.id FROM product_in_attachment_slot AS a
      CROSS JOIN product_definition AS d ON d.key = a.related_product_definition
      CROSS JOIN product_definition_formation AS v ON v.key = d.formation
      CROSS JOIN product AS p ON p.key = v.of_product WHERE a.relating_product_definition = ?1 ORDER BY p.id)";
  std::vector<Key> parts;
  std::vector<std::string> ids;
  for (Rows rows = db.query(kAccepted, {*design}); rows.next();) {
    parts.push_back(rows.integer(0));
    ids.push_back(quote_name(rows.text(1)));
  }
  if (parts.empty()) return;
  Rows rows = db.query(R"(
      SELECT s.key, u.relating_product FROM product_in_attachment_slot AS s
      LEFT JOIN product_design_to_individual AS u ON u.key = iif(s.realized, s.related_product_definition,
        (SELECT of_product FROM product_definition_formation WHERE key = s.related_product_definition))
      WHERE s.relating_product_definition = ?1)",
                       {slot});
  while (rows.next()) {
    if (std::ranges::count(parts, rows.integer(1)) > 0) continue;
    // Module 1250 does not say what part a unit is of, so a file need not either.
    if (rows.is_null(1) && db.exists(kIsOfImportedUnit, {rows.integer(0)})) continue;
    found.push_back(breach_of(db, "accepts", slot, "the slot accepts only " + join(ids, ", "),
                              {{kStays, rows.integer(0)}}));
  }
}

void check_slot(Database& db, Key slot, Breaches& found) {
  const std::vector<StayPeriod> stays = read_periods(db, kStaysInSlot, slot);
  if (stays.empty()) return;
  for (const StayPeriod& stay : stays) {
    if (stay.period.empty())
      found.push_back(breach_of(db, "period", slot, "a stay ends after it starts", {{kStays, stay.key}}));
  }
  check_capacity(db, slot, stays, found);
  check_accepts(db, slot, found);
}

void check_unit(Database& db, Key unit, Breaches& found) {
  const std::vector<StayPeriod> stays = read_periods(db, kStaysOfUnit, unit);
  for (std::vector<RowRef>& parties : clashes(db, stays, 1)) {
    found.push_back(breach_of(db, "one slot", unit, "a unit is in one slot at a time", std::move(parties)));
  }
}

void check_nesting(Database& db, std::span<const Key> units, Breaches& found) {
  std::vector<Key> hosts;
  std::ranges::copy_if(units, std::back_inserter(hosts), [&](Key unit) {
    return db.exists("SELECT 1 FROM attachment_slot_on_product WHERE relating_product_definition = ?1",
                     {unit});
  });
  const auto hosts_of = [&](Key unit) {
    std::vector<Edge> edges;
    Rows rows = db.query(R"(
        SELECT s.key, slot.relating_product_definition, s.effectivity_start_date, s.effectivity_end_date
        FROM product_in_attachment_slot AS s
        CROSS JOIN attachment_slot_on_product AS slot ON slot.key = s.relating_product_definition
        WHERE s.related_product_definition = ?1 AND s.realized)",
                         {unit});
    while (rows.next()) edges.push_back({rows.integer(0), unit, rows.integer(1), rows.period(2)});
    return edges;
  };
  report_cycles(db, find_cycles(hosts, hosts_of), kStays, "no unit is within itself", found);
}

// WR1 of the three relationships, and the types of their ends.
void check_succession(Database& db, Key succession, Breaches& found) {
  Rows row = db.query(R"(
      SELECT a.key, b.key, a.of_product != b.of_product FROM product_definition_formation_relationship AS r
      CROSS JOIN product_definition_formation AS a ON a.key = r.relating_product_definition_formation
      CROSS JOIN product_definition_formation AS b ON b.key = r.related_product_definition_formation
      WHERE r.key = ?1 AND r.type GLOB 'attachment_slot_*'
        AND (a.of_product != b.of_product OR r.type IS NOT
             replace(a.type, '_as_', '_') || replace(b.type, 'attachment_slot_as_', '_to_')))",
                      {succession});
  if (!row.next()) return;
  const std::string_view statement =
      row.integer(2) != 0 ? "both ends of the relationship must be versions of one slot (WR1)"
                          : "the relationship must lead from a design or a plan to a later stage";
  found.push_back({"WR1",
                   succession,
                   fmt::format("{}: {}, and {}", statement, qualified_name(db, slot_naming(), row.integer(0)),
                               qualified_name(db, slot_naming(), row.integer(1))),
                   {{kSuccessions, succession}}});
}

// Of each slot: those on its host that have its id, if they are several. A host's slots are read once.
void check_positions(Database& db, std::span<const Key> slots, Breaches& found) {
  std::map<Key, std::set<Key>> by_host;
  for (const Key slot : slots) {
    if (const auto host =
            db.integer("SELECT relating_product_definition FROM current_slot WHERE key = ?1", {slot}))
      by_host[*host].insert(slot);
  }
  for (const auto& on_host : by_host) {
    std::map<std::string, std::vector<Key>> by_id;
    for (Rows rows = db.query(R"(
             SELECT p.id, s.key FROM current_slot AS s CROSS JOIN product_definition_formation AS v USING (key)
             CROSS JOIN product AS p ON p.key = v.of_product WHERE s.relating_product_definition = ?1)",
                              {on_host.first});
         rows.next();) {
      by_id[rows.text(0)].push_back(rows.integer(1));
    }
    for (auto& [id, twins] : by_id) {
      if (std::ranges::any_of(twins, [&](Key twin) { return on_host.second.contains(twin); }))
        report_twins(db, "attachment_slot_on_product", std::move(twins), found);
    }
  }
}

}  // namespace

std::vector<Checker> slot_checkers() {
  static const std::string fits_in_slot = fits_among("relating_product_definition").append(kIsAccepted);
  static const std::string fits_for_unit = fits_among("related_product_definition");
  return {
      {"slots",
       {{.table = kStays,
         .column = "relating_product_definition",
         .subjects = kVersionsGoverned,
         .fits = fits_in_slot},
        {"product_definition_formation", "key", kVersionsGoverned, true},
        {kSuccessions, "related_product_definition_formation", kVersionsGoverned},
        {"product_design_to_individual", "key", kSlotsHolding, true}},
       each_subject<check_slot>},
      {"units",
       {{.table = kStays, .column = "related_product_definition", .fits = fits_for_unit}},
       each_subject<check_unit>},
      {"nesting",
       {{.table = kStays, .column = "related_product_definition", .fits = kIsInOutermostHost}},
       check_nesting,
       true},
      {"successions",
       {{kSuccessions, "key"},
        {"product_definition_formation", "key",
         R"(SELECT key FROM product_definition_formation_relationship
            WHERE relating_product_definition_formation = ?1 OR related_product_definition_formation = ?1)",
         true}},
       each_subject<check_succession>},
      {"slot ids",
       {{.table = "attachment_slot_on_product", .column = "key", .safe_when_added = true},
        {.table = kSuccessions, .column = "relating_product_definition_formation", .fits = kIsDesignLink},
        {"product", "key", "SELECT key FROM arm_attachment_slot_version WHERE of_product = ?1", true}},
       check_positions,
       true},
  };
}

}  // namespace stepstore
