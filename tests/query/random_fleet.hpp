#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <random>
#include <string>
#include <string_view>

#include "stepstore/stepstore.hpp"
#include "tests/query/fleet_model.hpp"
#include "tests/support/errors.hpp"

namespace stepstore::test {

enum Sort { unit, slot, location };
inline constexpr std::array<int, 3> kCounts{FleetModel::kUnits, 2 * FleetModel::kUnits,
                                            FleetModel::kLocations};
inline constexpr int kOpen = 1000;  // the end of a stay that has none

inline std::string name_of(Sort sort, int thing) { return fmt::format("{}{:02}", "USL"[sort], thing); }
inline std::string date(int day) { return fmt::format("2020-01-{:02}", day + 1); }

// The time of a question.
struct Days {
  std::string text;
  int first, last;
};

// Makes the same random history in a store and in the model.
class RandomFleet {
 public:
  // Leaves a group open.
  RandomFleet(Store& store, unsigned seed) : store_(store), random_(seed) {
    store.execute("begin; add part EVEN; add part ODD with category = 'odd'");
    for (int u = 0; u < FleetModel::kUnits; ++u) {
      store.execute("add unit ? of ?; add slot ? on unit ?; add slot ? on unit ? with capacity = 2",
                    {name_of(unit, u), u % 2 == 1 ? "ODD" : "EVEN", name_of(slot, 2 * u), name_of(unit, u),
                     name_of(slot, 2 * u + 1), name_of(unit, u)});
    }
    for (int l = 0; l < FleetModel::kLocations; ++l) store.execute("add location ?", {name_of(location, l)});
  }

  int below(int limit) { return static_cast<int>(random_() % limit); }

  // Tries so many changes. The store and the model must agree on whether each breaks a rule.
  void change(int attempts) {
    for (int i = 0; i < attempts; ++i) {
      FleetModel next = model;
      const std::string statement = below(6) == 0 ? amend_stay(next) : add_record(next);
      if (statement.empty()) continue;
      const std::string outcome = error_of([&] { store_.execute(statement); });
      INFO(statement << '\n' << outcome);
      REQUIRE((outcome == "(no error)") == next.keeps_the_rules());
      if (next.keeps_the_rules()) model = next;
    }
  }

  Days days() {
    const int first = below(FleetModel::kDays);
    const int last = first + below(FleetModel::kDays - first);
    switch (below(5)) {
      case 0:
        return {"now", FleetModel::kDays, FleetModel::kDays};
      case 1:
        return {"at " + date(first), first, first};
      case 2:
        return {fmt::format("during {} to {}", date(first), date(last + 1)), first, last};
      default:
        return {"ever", 0, FleetModel::kDays};
    }
  }

  FleetModel model;

 private:
  std::string amend_stay(FleetModel& next) {
    if (next.stays.empty()) return "";
    const auto stay = next.stays.begin() + below(static_cast<int>(next.stays.size()));
    const std::string set =
        fmt::format("(installations of unit {} at {})", name_of(unit, stay->unit), date(stay->from));
    if (below(3) == 0) {
      next.stays.erase(stay);
      return "delete " + set;
    }
    stay->from = 1 + below(FleetModel::kDays - 1);
    return fmt::format("correct {} with from = {}", set, date(stay->from));
  }

  std::string add_record(FleetModel& next) {
    const int from = 1 + below(FleetModel::kDays - 1);
    const int to = below(4) == 0 ? kOpen : std::min(from + below(7), FleetModel::kDays - 1);
    const int what = below(10);
    const int a = below(FleetModel::kLocations);
    const int b = below(FleetModel::kLocations);
    const int thing = below(FleetModel::kUnits);
    if (what < 6) {
      const int place = below(kCounts[slot]);
      next.stays.push_back({thing, place, from, to});
      return fmt::format("install {} in {} at {}{}", name_of(unit, thing), name_of(slot, place), date(from),
                         to == kOpen ? "" : " until " + date(to));
    }
    if (what < 8) {
      next.moves.push_back({thing, a, from});
      return fmt::format("move {} to {} at {}", name_of(unit, thing), name_of(location, a), date(from));
    }
    const bool alias = below(4) == 0;
    auto& links = alias ? next.same : next.contains;
    if (a == b ||
        std::ranges::count(links, std::pair(a, b)) + std::ranges::count(next.same, std::pair(b, a)) > 0)
      return "";
    links.emplace_back(a, b);
    return fmt::format("link {} to {} as '{}'", name_of(location, a), name_of(location, b),
                       alias ? "same as" : "contains");
  }

  Store& store_;
  std::mt19937 random_;
};

}  // namespace stepstore::test
