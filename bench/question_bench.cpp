// Questions and one committed install on the fleet store, each beside plain SQLite doing the same.
#include <SQLiteCpp/SQLiteCpp.h>
#include <fmt/format.h>

#include <array>

#include "bench/fleet.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"

namespace stepstore::bench {
namespace {

constexpr std::size_t kThings = 500;  // whose pages fit in the cache
constexpr std::size_t kRounds = 6;
constexpr int kProcessRuns = 200;
constexpr int kCommitRuns = 200;
constexpr std::size_t kStaysPerHost = 100;
constexpr std::size_t kHostsPerSite = 10;
constexpr std::size_t kSitesPerRegion = 50;

// `question` and `sql` give the same rows for the name in ?1, which is a prefix and a number below `names`.
struct Contest {
  std::string_view work;
  std::string_view question;
  std::string_view prefix;
  std::size_t stays_per_name;
  std::string_view sql;
};

// The SQL knows what the question cannot: that ids are unique and spelled exactly, and which slot is meant.
constexpr std::array<Contest, 5> kContests{{
    {"Slot history", "history slot S3 on unit ? select unit, from, to", "H", kStaysPerHost, R"(
        SELECT u.id, s.effectivity_start_date, s.effectivity_end_date FROM product_in_attachment_slot AS s
        CROSS JOIN product AS u ON u.key = s.related_product_definition
        WHERE s.realized AND s.relating_product_definition = (
          SELECT o.key FROM product AS h
          CROSS JOIN attachment_slot_on_product AS o ON o.relating_product_definition = h.key
          CROSS JOIN product_definition_formation AS v ON v.key = o.key
          CROSS JOIN product AS p ON p.key = v.of_product
          WHERE h.kind = 'unit' AND h.id = ?1 COLLATE NOCASE AND p.id = 'S3') ORDER BY 2)"},
    {"Unit history", "history unit ? select host, slot, from, to", "U", 5, R"(
        SELECT h.id, p.id, s.effectivity_start_date, s.effectivity_end_date FROM product_in_attachment_slot AS s
        CROSS JOIN attachment_slot_on_product AS o ON o.key = s.relating_product_definition
        CROSS JOIN product AS h ON h.key = o.relating_product_definition
        CROSS JOIN product_definition_formation AS v ON v.key = o.key
        CROSS JOIN product AS p ON p.key = v.of_product
        WHERE s.realized AND s.related_product_definition =
          (SELECT key FROM product WHERE kind = 'unit' AND id = ?1 COLLATE NOCASE) ORDER BY 3)"},
    {"Configuration at a date", "units within unit ? at 2015-06-01 select id, part", "H", kStaysPerHost, R"(
        WITH RECURSIVE inside (key, depth) AS (
          SELECT key, 0 FROM product WHERE kind = 'unit' AND id = ?1 COLLATE NOCASE UNION ALL
          SELECT s.related_product_definition, depth + 1 FROM inside
          CROSS JOIN attachment_slot_on_product AS o ON o.relating_product_definition = inside.key
          CROSS JOIN product_in_attachment_slot AS s ON s.relating_product_definition = o.key
          WHERE s.realized AND coalesce(s.effectivity_start_date <= 1433116800000, true)
            AND coalesce(s.effectivity_end_date > 1433116800000, true))
        SELECT u.id, p.id FROM inside CROSS JOIN product AS u USING (key)
        LEFT JOIN product_design_to_individual AS d USING (key)
        LEFT JOIN product AS p ON p.key = d.relating_product WHERE depth > 0 ORDER BY 1, 2)"},
    {"Where a unit is", "unit ?.location select id", "U", 5, R"(
        WITH RECURSIVE around (key) AS (
          SELECT key FROM product WHERE kind = 'unit' AND id = ?1 COLLATE NOCASE UNION ALL
          SELECT o.relating_product_definition FROM around
          CROSS JOIN product_in_attachment_slot AS s ON s.related_product_definition = around.key
          CROSS JOIN attachment_slot_on_product AS o ON o.key = s.relating_product_definition
          WHERE s.realized AND coalesce(s.effectivity_start_date <= unixepoch() * 1000, true)
            AND coalesce(s.effectivity_end_date > unixepoch() * 1000, true))
        SELECT l.id FROM around CROSS JOIN unit_place AS p ON p.unit = around.key
        CROSS JOIN location AS l ON l.key = p.location
        WHERE p.start <= unixepoch() * 1000 AND p.finish > unixepoch() * 1000)"},
    {"Locations within a region", "locations within region ? select id, name", "R",
     kStaysPerHost* kHostsPerSite* kSitesPerRegion, R"(
        WITH RECURSIVE below (key, inside) AS (SELECT key, false FROM location WHERE id = ?1 COLLATE NOCASE
          UNION SELECT related_location, inside OR name = 'contains' FROM below
            CROSS JOIN location_relationship
              ON relating_location = below.key AND name IN ('contains', 'same as')
          UNION SELECT relating_location, inside FROM below CROSS JOIN location_relationship
            ON related_location = below.key AND name = 'same as')
        SELECT id, name FROM below CROSS JOIN location USING (key) WHERE inside ORDER BY 1)"},
}};

// A copy of the fleet store in which every host stands at a site, and sites lie in regions.
std::string placed_store(const Setting& setting, std::size_t stays) {
  std::string path = setting.copy(fleet_store(setting, stays), fmt::format("placed-{}.db", stays));
  Store store(path);
  store.execute("begin");
  for (std::size_t host = 0; host < stays / kStaysPerHost; ++host) {
    const std::size_t site = host / kHostsPerSite;
    const std::size_t region = site / kSitesPerRegion;
    if (host % (kHostsPerSite * kSitesPerRegion) == 0) store.execute(fmt::format("add location R{}", region));
    if (host % kHostsPerSite == 0) store.execute(fmt::format("add location L{} in R{}", site, region));
    store.execute(fmt::format("move H{} to L{} at 2009-01-01", host, site));
  }
  store.execute("commit");
  return path;
}

using Answer = std::vector<std::vector<Value>>;

// Both sides turn every cell into a value that their caller owns.
Answer drain(Result result) {
  Answer rows;
  while (result.next()) rows.emplace_back(result.row().begin(), result.row().end());
  return rows;
}

Answer drain(SQLite::Statement& statement, const std::string& name) {
  Answer rows;
  statement.bind(1, name);
  while (statement.executeStep()) {
    std::vector<Value>& row = rows.emplace_back(statement.getColumnCount());
    for (int i = 0; i < std::ssize(row); ++i) {
      const SQLite::Column cell = statement.getColumn(i);
      if (cell.isText()) row[i] = cell.getString();
      if (cell.isInteger()) row[i] = Instant(std::chrono::milliseconds(cell.getInt64()));
    }
  }
  statement.reset();
  return rows;
}

struct Times {
  std::vector<double> prepared, by_hand, parsed;
};

// On a connection of its own, which leaves those that are timed alike.
std::vector<std::string> names_to_ask(const Contest& contest, const std::string& path, std::size_t stays) {
  const std::size_t all = std::max<std::size_t>(stays / contest.stays_per_name, 1);
  Store store(path, {.access = Access::read_only});
  std::vector<std::string> names;
  for (std::size_t i = 0; names.size() < kThings; ++i) {
    std::string name = fmt::format("{}{}", contest.prefix, i * 7919 % all);
    const bool never_dealt_out =
        contest.prefix == "U" && drain(store.execute("units where id = ?", {name})).empty();
    if (!never_dealt_out) names.push_back(std::move(name));
  }
  return names;
}

// One question on one store: prepared, as SQL by hand, and parsed anew, each on a connection of its own.
class Track {
 public:
  Track(const Contest& contest, const std::string& path, std::size_t stays)
      : contest_(contest),
        store_(path, {.access = Access::read_only}),
        parsing_(path, {.access = Access::read_only}),
        question_(store_.prepare(contest.question)),
        db_(path, SQLite::OPEN_READONLY | SQLite::OPEN_NOMUTEX),
        sql_(db_, std::string(contest.sql)),
        names_(names_to_ask(contest, path, stays)) {
    db_.exec("PRAGMA cache_size = -65536");
  }

  void ask(std::size_t thing, Times& times) {
    const std::string& name = names_[thing];
    const std::string text = replace_all(contest_.question, "?", name);
    std::array<Answer, 3> rows;
    times.prepared.push_back(seconds([&] { rows[0] = drain(question_.execute({name})); }));
    times.by_hand.push_back(seconds([&] { rows[1] = drain(sql_, name); }));
    times.parsed.push_back(seconds([&] { rows[2] = drain(parsing_.execute(text)); }));
    if (rows[0] != rows[1] || rows[0] != rows[2]) fail(ErrorCode::internal, "the answers to {} differ", text);
  }

 private:
  const Contest& contest_;
  Store store_;
  Store parsing_;
  Statement question_;
  SQLite::Database db_;
  SQLite::Statement sql_;
  std::vector<std::string> names_;
};

// All sides take turns, so that they meet the same machine. The first round reads its pages from the file.
void race(const Contest& contest, const std::string& large, const std::string& small, std::size_t stays) {
  std::array<Track, 2> tracks{Track(contest, large, stays), Track(contest, small, stays / 10)};
  std::array<Times, 2> first;
  std::array<Times, 2> again;
  for (std::size_t run = 0; run < kThings * kRounds; ++run) {
    for (std::size_t i = 0; i < tracks.size(); ++i)
      tracks[i].ask(run % kThings, (run < kThings ? first : again)[i]);
  }
  const double prepared = median(again[0].prepared);
  const double by_hand = median(again[0].by_hand);
  const double parsed = median(again[0].parsed);
  report_at_most(fmt::format("{}, against SQL by hand", contest.work), prepared / by_hand, 1.25, "×",
                 fmt::format("{} against {}, both prepared", duration(prepared), duration(by_hand)));
  report_at_most("… with parsing", parsed * 1e3, 1, "ms",
                 duration(median(first[0].parsed)) + " when first asked");
  report_at_most("… against a tenth of the store", parsed / median(again[1].parsed), 1.5, "×",
                 fmt::format("{:.2f}× when first asked", median(first[0].parsed) / median(first[1].parsed)));
}

void race_processes(const std::string& path) {
  std::vector<double> ours, theirs;
  for (int run = 0; run < kProcessRuns; ++run) {
    ours.push_back(run_process({program(), path, fmt::format("history slot H{}/S3", run % 10)}).seconds);
    theirs.push_back(run_process({"sqlite3", path, "SELECT id FROM product LIMIT 1"}).seconds);
  }
  report_at_most("One question as a process, against sqlite3", median(ours) / median(theirs), 1.6, "×",
                 fmt::format("{} against {}", duration(median(ours)), duration(median(theirs))));
  report_at_most("… its memory", run_process({program(), path, "history slot H1/S3"}).peak_megabytes, 30,
                 "MB", "peak resident");
}

void race_commits(const Setting& setting, const std::string& path) {
  Store store(path);
  store.execute("add unit SPARE of P0");
  SQLite::Database db(setting.fresh_path("one-row.db"), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  db.exec("PRAGMA synchronous = EXTRA; CREATE TABLE t (x)");
  std::vector<double> ours, theirs;
  for (int run = 0; run < kCommitRuns; ++run) {
    const std::string install =
        fmt::format("install SPARE in H{}/S{} at {} until {}", run / 10 % 10, run % 10,
                    format_instant(run * kMillisPerDay), format_instant((run + 1) * kMillisPerDay));
    ours.push_back(seconds([&] { store.execute(install); }));
    theirs.push_back(seconds([&] { db.exec("INSERT INTO t VALUES (1)"); }));
  }
  report_at_most("One install, against a one-row commit", median(ours) / median(theirs), 3, "×",
                 fmt::format("{} against {}", duration(median(ours)), duration(median(theirs))));
}

}  // namespace

void run(const Setting& setting) {
  const std::size_t stays = setting.scaled(kFleetStays);
  race_processes(fleet_store(setting, stays));
  const std::string large = placed_store(setting, stays);
  const std::string small = placed_store(setting, stays / 10);
  for (const Contest& contest : kContests) race(contest, large, small, stays);
  race_commits(setting, large);
}

}  // namespace stepstore::bench
