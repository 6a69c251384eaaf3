#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "query/statements/left_out.hpp"
#include "tests/maintenance/day_model.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

constexpr int kDays = DayModel::kDays;
constexpr double kHoursInterval = 150.5;
constexpr double kDaysInterval = 9;

std::string midnight(int day) { return fmt::format("2020-01-{:02}", day + 1); }

// Makes a random history in a model and in a store alike. Each unit has a part of its own.
class RandomFleet {
 public:
  RandomFleet(Store& store, unsigned seed) : store_(store), random_(seed) {
    store_.execute("begin");
    for (int unit = 0; unit < DayModel::kUnits; ++unit) {
      add_unit(unit);
      if (unit >= DayModel::kPerLevel) add_stays(unit);
      add_marks(unit);
    }
    store_.execute("commit");
  }

  DayModel model;

 private:
  int below(int count) { return static_cast<int>(random_() % static_cast<unsigned>(count)); }

  void add_unit(int unit) {
    DayModel::Unit& own = model.units.at(unit);
    if (below(3) > 0) own.runs_with_host = below(3) > 0;
    store_.execute(fmt::format("add part P{:02} with runs_with_host = ?", unit),
                   {own.runs_with_host ? Value(*own.runs_with_host) : Value()});
    store_.execute(fmt::format(R"(add unit U{0:02} of P{0:02}; add slot S on unit U{0:02} with capacity = 99;
                                  add task T on part P{0:02} with hours = {1}, days = {2};
                                  mark U{0:02} as "new" at {3})",
                               unit, kHoursInterval, kDaysInterval, midnight(0)));
    for (int count = below(3); count > 0; --count) {
      const int day = below(kDays);
      own.jobs.insert(day);
      store_.execute(fmt::format("perform T on U{:02} at {}", unit, midnight(day)));
    }
  }

  void add_stays(int unit) {
    const int outer_units = unit / DayModel::kPerLevel * DayModel::kPerLevel;
    for (int day = below(3); day < kDays; day += below(3)) {
      const int host = outer_units - 1 - below(std::min(outer_units, DayModel::kPerLevel + 1));
      const int end = std::min(day + 1 + below(10), kDays);
      store_.execute(
          fmt::format("install U{:02} in U{:02}/S at {} until {}", unit, host, midnight(day), midnight(end)));
      for (; day < end; ++day) model.units.at(unit).host.at(day) = host;
    }
  }

  void add_marks(int unit) {
    DayModel::Unit& own = model.units.at(unit);
    const int rarity = unit < DayModel::kPerLevel ? 5 : 5 + below(40);
    double shown = 100 * below(5);
    for (int day = 0; day <= kDays; ++day) {
      shown += below(3) * below(20);
      const bool is_replaced = below(4 * rarity) == 0;
      if (below(is_replaced ? 2 : rarity) == 0) {
        store_.execute(fmt::format("record U{:02} with hours = {} at {}", unit, shown, midnight(day)));
        own.readings[day] = shown;
      }
      if (!is_replaced) continue;
      own.resets[day] = shown = 30 * below(2);
      store_.execute(fmt::format("reset U{:02} with hours = {} at {}", unit, shown, midnight(day)));
    }
  }

  Store& store_;
  std::mt19937 random_;
};

std::vector<std::vector<Value>> rows_for(Store& store, const std::string& question) {
  std::vector<std::vector<Value>> rows;
  for (Result result = store.execute(question); result.next();) rows.push_back(result.row());
  REQUIRE(rows.size() == DayModel::kUnits);
  return rows;
}

void check_figure(const Value& answer, std::optional<double> expected) {
  const double* number = std::get_if<double>(&answer);
  REQUIRE((number != nullptr) == expected.has_value());
  if (number != nullptr) CHECK(*number == Approx(expected.value_or(0)).margin(1e-6));
}

void check_meters(Store& store, const DayModel& model, int from, int to) {
  const auto within = rows_for(store, fmt::format("units during {} to {} select used(hours), total(hours)",
                                                  midnight(from), midnight(to)));
  const auto so_far = rows_for(store, fmt::format("units at {} select used(hours)", midnight(to)));
  for (int unit = 0; unit < DayModel::kUnits; ++unit) {
    CAPTURE(unit, from, to);
    check_figure(within.at(unit).at(0), model.used(unit, from, to));
    check_figure(within.at(unit).at(1), model.total(unit, to));
    check_figure(so_far.at(unit).at(0), model.used(unit, 0, to));
  }
}

void check_deadlines(Store& store, const DayModel& model, int day) {
  const auto by = [&](const char* meter) {
    return rows_for(store,
                    fmt::format(R"(deadlines at {} where meter = "{}" select elapsed, remaining, status)",
                                midnight(day), meter));
  };
  const auto by_hours = by("hours");
  const auto by_days = by("days");
  for (int unit = 0; unit < DayModel::kUnits; ++unit) {
    CAPTURE(unit, day);
    const std::optional<int> job = model.last_job(unit, day);
    std::optional<double> hours = model.total(unit, day);
    if (hours && job) hours = model.used(unit, *job, day);
    check_figure(by_hours.at(unit).at(0), hours);
    check_figure(by_hours.at(unit).at(1), hours ? std::optional(kHoursInterval - *hours) : std::nullopt);
    const std::string status = to_string(by_hours.at(unit).at(2));
    CHECK((status == "overdue") == (hours.value_or(0) > kHoursInterval + 1e-6));
    if (!hours) CHECK(status == "unknown");

    const double days = day - job.value_or(0);
    check_figure(by_days.at(unit).at(0), days);
    const char* in_date = !job && model.came_used(unit) ? "unknown" : "ok";
    CHECK(to_string(by_days.at(unit).at(2)) == (days > kDaysInterval ? "overdue" : in_date));
  }
}

TEST_CASE("used, total and deadlines agree with a day-by-day model") {
  const unsigned seed = GENERATE(range(1U, 13U));
  CAPTURE(seed);
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  const RandomFleet fleet(store, seed);
  for (int to = 1 + static_cast<int>(seed % 3); to <= kDays; to += 3) {
    check_meters(store, fleet.model, (to * 7 + static_cast<int>(seed)) % 11 % to, to);
    check_deadlines(store, fleet.model, to);
  }
}

// A long row of stays is added up by halves.
TEST_CASE("the total at each of many jobs is the sum of the stays before it") {
  constexpr int kStays = 150;
  const auto hour = [](int count) {
    return fmt::format("2020-01-{:02}T{:02}:00Z", 1 + count / 24, count % 24);
  };
  std::string script =
      R"(begin; add unit H; add slot S on unit H; add unit E; add slot S on unit E; add unit K;
      add task T on unit K; install K in E/S at 2020-01-01;
      record H with hours = 0 at 2020-01-01; record H with hours = 720 at 2020-01-31;)";
  std::vector<std::string> totals;
  for (int stay = 0, total = 0; stay < kStays; ++stay) {
    const int length = 1 + stay % 3;
    script += fmt::format("install E in H/S at {} until {}; perform T on K at {};", hour(3 * stay),
                          hour(3 * stay + length), hour(3 * stay + 1));
    totals.push_back(std::to_string(total + 1));
    total += length;
  }
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  store.execute(script + "commit");
  CHECK(ask(store, "jobs select total(hours)") == totals);
}

// A question about many units reads the store in one scan from some unit on.
TEST_CASE("a whole fleet has the same hours as its units one by one") {
  if (kIsCore) {
    fmt::print(stderr, "SKIPPED: the whole fleet is imported, which needs exchange/\n");
    return;
  }
  constexpr int kEngines = 2100;
  constexpr int kStaysEach = 2;
  const Scratch scratch;
  std::string log = "unit,part,host,slot,from,to\n";
  for (int engine = 0; engine < kEngines; ++engine) {
    for (int stay = 0; stay < kStaysEach; ++stay) {
      log += fmt::format("E{0},P{1},H{2},S{0},{3},{4}\n", engine, engine % 2, stay % 2, midnight(2 * stay),
                         midnight(2 * stay + 1));
    }
  }
  Store store(scratch.path("fleet.db"));
  store.execute("import installations from ?", {scratch.write("log.csv", log)});
  store.execute(R"(record H0 with hours = 0 at 2020-01-01; record H0 with hours = 200 at 2020-01-21;
                   record H1 with hours = 0 at 2020-01-01; record H1 with hours = 20 at 2020-01-21;
                   update part P1 with runs_with_host = false)");
  CHECK(ask(store, "units where exists part select part, min(used(hours)), max(used(hours))") ==
        std::vector<std::string>{"P0 | 11 | 11", "P1 | 0 | 0"});
  store.execute(R"(add task T on part P0 with days = 30; add task T on part P1 with days = 30;
                   mark E2098 as "new" at 2019-12-31; mark E2099 as "new" at 2019-12-31)");
  CHECK(ask(store, "count deadlines at 2020-01-21 group by remaining") ==
        std::vector<std::string>{"9 | 2", "10 | 2098"});
}

}  // namespace
}  // namespace stepstore::test
