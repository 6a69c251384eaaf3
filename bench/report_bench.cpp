// Reports over the whole fleet, each as a whole process that writes CSV, beside a peer that must give the
// same rows: DuckDB for the hours, and sqlite3 on one flat table for the rest.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "bench/fleet.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::bench {
namespace {

constexpr int kRuns = 3;
constexpr int kAircraftAsked = 200;
constexpr std::size_t kLaterChanges = 1000;

// A meter's value at an instant lies on the line between the readings around it.
constexpr std::string_view kHoursByAsOfJoins = R"(
    WITH span AS (
      SELECT unit AS host, epoch_ms("at") AS since, value,
             coalesce((lead(value) OVER w - value) / (lead(epoch_ms("at")) OVER w - epoch_ms("at")), 0) AS rate
      FROM readings WINDOW w AS (PARTITION BY unit ORDER BY "at")),
    stay AS (SELECT unit, host, epoch_ms("from") AS began, epoch_ms(coalesce("to", now())) AS ended FROM log)
    SELECT unit, coalesce(sum(b.value + b.rate * (ended - b.since) - a.value - a.rate * (began - a.since)), 0)
    FROM stay ASOF LEFT JOIN span AS a ON a.host = stay.host AND began >= a.since
              ASOF LEFT JOIN span AS b ON b.host = stay.host AND ended >= b.since
    GROUP BY unit ORDER BY unit)";

bool same_cell(std::string_view a, std::string_view b) {
  const std::optional<double> x = parse_number(a);
  const std::optional<double> y = parse_number(b);
  return x && y ? std::abs(*x - *y) <= 1e-6 * std::max(1.0, std::abs(*x)) : a == b;
}

// Without the header, and in the order of their text, since peers break ties in their own ways.
std::vector<std::string_view> rows_in(const std::string& csv) {
  std::vector<std::string_view> rows = split(trim(csv), '\n');
  rows.erase(rows.begin());
  for (std::string_view& row : rows) row = trim(row);
  std::sort(rows.begin(), rows.end());
  return rows;
}

class Reports {
 public:
  explicit Reports(const Setting& setting)
      : setting_(setting), stays_(setting.scaled(kFleetStays)), store_(metered_store(setting, stays_)) {}

  void hours() {
    const double used = median_seconds(kRuns, [&] { ask("engines select id, used(hours)"); });
    if (const char* modules = std::getenv("NODE_PATH"); modules == nullptr) {
      fmt::print(stderr, "SKIPPED: the comparison needs DuckDB, which bench/run installs\n");
      report("Hours of every engine", used, "s", "");
    } else {
      const double peer = duckdb_seconds();
      report_at_most(
          "Hours of every engine, against DuckDB", used / peer, 2, "×",
          fmt::format("{} against {}; {} equal rows", duration(used), duration(peer), equal_rows()));
    }
    for (const auto& [work, question] : {std::pair("… hours by part over all stays",
                                                   "installations ever select unit.part, sum(used(hours))"),
                                         std::pair("… all deadlines of the fleet", "deadlines")}) {
      const double time = median_seconds(kRuns, [&, text = question] { ask(text); });
      report_at_most(fmt::format("{}, against that", work), time / used, 2, "×", duration(time));
    }
  }

  void against_flat_table(std::string_view work, const std::string& question, const std::string& sql,
                          double bar) {
    std::vector<double> ours, theirs;
    for (int run = 0; run < kRuns; ++run) {
      ours.push_back(ask(question));
      theirs.push_back(run_process({"sqlite3", "-csv", "-header", flat_store(setting_, stays_),
                                    "PRAGMA cache_size = -65536", sql},
                                   theirs_)
                           .seconds);
    }
    report_at_most(fmt::format("{}, against a flat table", work), median(ours) / median(theirs), bar, "×",
                   fmt::format("{} against {}; {} equal rows", duration(median(ours)),
                               duration(median(theirs)), equal_rows()));
  }

  void one_aircraft() {
    Store store(store_, {.access = Access::read_only});
    int host = 0;
    const double time = median_seconds(kAircraftAsked, [&] {
      for (Result rows = store.execute(R"(deadlines within unit ? where meter = "hours" and remaining < 200
                                                                     or meter = "days" and remaining < 90)",
                                       {fmt::format("H{}", host++ % 50)});
           rows.next();) {
      }
    });
    report_at_most("What falls due on one aircraft", time * 1e3, 10, "ms",
                   "in 200 hours or 90 days, parsing included");
  }

  void looking_back() {
    Store store(store_);
    store.execute(R"(add unit SIGNED because "signed")");
    for (std::size_t i = 0; i < kLaterChanges; ++i) {
      const std::size_t host = i / 30;
      store.execute(i % 3 == 0 ? fmt::format("remove (units in slot H{}/S{}) at 2021-01-01", host, i / 3 % 10)
                    : i % 3 == 1
                        ? fmt::format("record H{0} with hours = 10{1:04} at 2021-01-01 + {1} days", host, i)
                        : fmt::format(R"(update unit H{} with name = "{}")", host, i));
    }
    const double time =
        median_seconds(kRuns, [&] { ask(R"(as of (changes where reason = "signed") history slot H1/S3)"); });
    report_at_most("A slot's history as of 1,000 changes ago", time, 1, "s",
                   "whole process; removals, readings and updates");
  }

 private:
  double ask(const std::string& question) {
    return run_process({program(), "--format", "csv", store_, question}, ours_).seconds;
  }

  // In a process that is running already, on tables that it holds in memory.
  double duckdb_seconds() {
    const std::string load =
        fmt::format("CREATE TABLE log AS FROM read_csv('{}'); CREATE TABLE readings AS FROM read_csv('{}')",
                    fleet_log(setting_, stays_), fleet_readings(setting_, stays_));
    const std::string times = setting_.path("duckdb.txt");
    run_process({"node", STEPSTORE_DUCKDB_TIMER, load,
                 fmt::format("COPY ({}) TO '{}'", kHoursByAsOfJoins, theirs_), std::to_string(kRuns)},
                times);
    std::vector<double> seconds;
    const std::string lines = read_file(times, 1000);
    for (const std::string_view line : split(trim(lines), '\n'))
      seconds.push_back(parse_number(line).value());
    return median(seconds);
  }

  // Throws unless the last answers of both sides are the same.
  std::size_t equal_rows() {
    const std::string our_text = read_file(ours_, std::numeric_limits<std::uint64_t>::max());
    const std::string their_text =
        replace_all(read_file(theirs_, std::numeric_limits<std::uint64_t>::max()), "\"\"", "");
    const std::vector<std::string_view> ours = rows_in(our_text);
    const std::vector<std::string_view> theirs = rows_in(their_text);
    if (ours.size() != theirs.size())
      fail(ErrorCode::internal, "{} rows against the peer's {}", ours.size(), theirs.size());
    for (std::size_t i = 0; i < ours.size(); ++i) {
      if (!std::ranges::equal(split(ours[i], ','), split(theirs[i], ','), same_cell))
        fail(ErrorCode::internal, "the row {} is {} in the peer's answer", ours[i], theirs[i]);
    }
    return ours.size();
  }

  const Setting& setting_;
  std::size_t stays_;
  std::string store_;
  std::string ours_ = setting_.path("ours.csv");
  std::string theirs_ = setting_.path("theirs.csv");
};

}  // namespace

void run(const Setting& setting) {
  Reports reports(setting);
  reports.hours();
  reports.against_flat_table("Every installation as CSV",
                             "installations ever select unit, host, slot, from, to",
                             R"(SELECT unit, host, slot, "from", "to" FROM log ORDER BY "from")", 2);
  reports.against_flat_table("Removals and mean days by part",
                             "removals select unit.part, count(), avg(days)",
                             R"(SELECT part, count(*), avg(julianday("to") - julianday("from")) FROM log
                                WHERE "to" != '' GROUP BY part)",
                             1.2);
  reports.one_aircraft();
  reports.looking_back();
}

}  // namespace stepstore::bench
