// Random expressions about stays and removals, worked out by the store and by plain arithmetic on the model.
#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <set>

#include "tests/query/random_fleet.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

using ModelStay = FleetModel::Stay;
// An instant is the number of its day.
using Number = std::optional<double>;
using Numbers = std::vector<Number>;

struct Formula {
  std::string text;
  std::function<Number(const ModelStay&)> of;
};

struct Criterion {
  std::string text;
  std::function<bool(const ModelStay&)> holds;
};

Formula mapped(std::string text, const Formula& a, double (*work)(double)) {
  return {std::move(text), [=](const ModelStay& s) { return a.of(s) ? Number(work(*a.of(s))) : Number(); }};
}

// Null spreads, and a division by 0 is null.
Formula calculated(const Formula& a, char sign, const Formula& b) {
  return {fmt::format("({} {} {})", a.text, sign, b.text), [=](const ModelStay& s) -> Number {
            const Number x = a.of(s);
            const Number y = b.of(s);
            if (!x || !y || (sign == '/' && *y == 0)) return {};
            return sign == '+' ? *x + *y : sign == '-' ? *x - *y : sign == '*' ? *x * *y : *x / *y;
          }};
}

Formula coalesced(const Formula& a, const Formula& b) {
  return {fmt::format("coalesce({}, {})", a.text, b.text),
          [=](const ModelStay& s) { return a.of(s) ? a.of(s) : b.of(s); }};
}

Criterion compared(const Formula& a, std::string_view sign, const Formula& b) {
  return {fmt::format("{} {} {}", a.text, sign, b.text), [=](const ModelStay& s) {
            if (!a.of(s) || !b.of(s)) return false;
            const double gap = *a.of(s) - *b.of(s);
            const char order = std::abs(gap) < 1e-9 ? '=' : gap < 0 ? '<' : '>';
            return sign == "!=" ? order != '=' : sign.find(order) != std::string_view::npos;
          }};
}

// The questions about one kind at one time.
class Formulas {
 public:
  explicit Formulas(RandomFleet& fleet)
      : fleet_(fleet), days_(fleet.days()), removals_(fleet.below(3) == 0) {}

  [[nodiscard]] std::string set() const { return (removals_ ? "removals " : "installations ") + days_.text; }

  [[nodiscard]] bool has(const ModelStay& stay) const {
    if (!removals_) return is_alive(stay);
    return stay.to != kOpen && stay.to <= days_.last && (stay.to >= days_.first || !is_period());
  }

  Formula number(int depth) {
    switch (fleet_.below(depth > 0 ? 11 : 3)) {
      case 0:
        return constant();
      case 1:
        return length();
      case 2:
        return calculated(instant(depth), '-', instant(depth));
      case 3: {
        const Formula a = number(depth - 1);
        return mapped(fmt::format("abs({})", a.text), a, [](double x) { return std::abs(x); });
      }
      case 4: {
        const Formula a = number(depth - 1);
        return mapped(fmt::format("round({})", a.text), a, [](double x) { return std::round(x); });
      }
      case 5: {
        const Formula a = number(depth - 1);
        return mapped(fmt::format("-({})", a.text), a, [](double x) { return -x; });
      }
      case 6:
        return coalesced(number(depth - 1), number(depth - 1));
      default:
        return calculated(number(depth - 1), "+-*/"[fleet_.below(4)], number(depth - 1));
    }
  }

  Criterion criterion(int depth) {
    const int form = fleet_.below(depth > 0 ? 8 : 5);
    const std::string_view sign = std::array{"=", "!=", "<", "<=", ">", ">="}.at(fleet_.below(6));
    if (form < 2) return compared(number(2), sign, number(1));
    if (form == 2) return compared(instant(2), sign, instant(1));
    if (form == 3) return compared(stays_of_unit(), sign, constant());
    if (form == 4) return between(number(1), number(0), number(1));
    const Criterion a = criterion(depth - 1);
    if (form == 5) return {fmt::format("not ({})", a.text), [=](const ModelStay& s) { return !a.holds(s); }};
    const Criterion b = criterion(depth - 1);
    return {fmt::format("({} {} {})", a.text, form == 6 ? "and" : "or", b.text), [=](const ModelStay& s) {
              return form == 6 ? a.holds(s) && b.holds(s) : a.holds(s) || b.holds(s);
            }};
  }

 private:
  [[nodiscard]] bool is_period() const { return days_.text.starts_with("during"); }
  [[nodiscard]] bool is_alive(const ModelStay& stay) const {
    return stay.from <= days_.last && stay.to > days_.first;
  }

  Formula constant() {
    const int amount = fleet_.below(7) - 1;
    return {std::to_string(amount), [=](const ModelStay&) { return amount; }};
  }

  // An open stay's days up to now depend on the clock.
  Formula length() {
    if (removals_) return {"days", [](const ModelStay& s) { return s.to - s.from; }};
    if (days_.last == FleetModel::kDays) return constant();
    const int since = is_period() ? days_.first : 0;
    const int until = days_.last + (is_period() ? 1 : 0);
    return {"days", [=](const ModelStay& s) { return std::min(s.to, until) - std::max(s.from, since); }};
  }

  Formula instant(int depth) {
    const int form = fleet_.below(depth > 0 ? 7 : 5);
    const int day = fleet_.below(FleetModel::kDays);
    if (form == 0) return {date(day), [=](const ModelStay&) { return day; }};
    if (form < 3) return {"from", [](const ModelStay& s) { return s.from; }};
    if (form < 5)
      return {removals_ ? "at" : "to", [](const ModelStay& s) { return s.to == kOpen ? Number() : s.to; }};
    if (form == 5) return coalesced(instant(depth - 1), instant(depth - 1));
    const bool in_hours = fleet_.below(2) == 0;
    const Formula amount{fmt::format("{} {}", day * (in_hours ? 6 : 1), in_hours ? "hours" : "days"),
                         [=](const ModelStay&) { return in_hours ? day / 4.0 : day; }};
    return calculated(instant(depth - 1), "+-"[fleet_.below(2)], amount);
  }

  // An aggregate over one thing's own steps, which have a condition of their own.
  Formula stays_of_unit() {
    const int first = fleet_.below(FleetModel::kDays);
    return {fmt::format("count(unit.installations where from >= {})", date(first)),
            [=, this](const ModelStay& s) {
              return std::ranges::count_if(fleet_.model.stays, [&](const ModelStay& other) {
                return other.unit == s.unit && other.from >= first && is_alive(other);
              });
            }};
  }

  static Criterion between(const Formula& a, const Formula& low, const Formula& high) {
    return {fmt::format("{} between {} and {}", a.text, low.text, high.text), [=](const ModelStay& s) {
              return compared(a, ">=", low).holds(s) && compared(a, "<=", high).holds(s);
            }};
  }

  RandomFleet& fleet_;
  Days days_;
  bool removals_;
};

// The count, sum, least, mean and median of the values that are not null.
Numbers aggregates_of(const Formula& formula, const std::vector<ModelStay>& stays) {
  std::vector<double> values;
  for (const ModelStay& stay : stays) {
    if (const Number value = formula.of(stay)) values.push_back(*value);
  }
  if (values.empty()) return {0, {}, {}, {}, {}};
  std::ranges::sort(values);
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  const auto count = static_cast<double>(values.size());
  return {count, sum, values.front(), sum / count,
          (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2};
}

// The first column only groups or orders the rows.
void require_rows(Result result, const std::vector<Numbers>& expected) {
  for (const Numbers& numbers : expected) {
    REQUIRE(result.next());
    for (std::size_t i = 1; const Number& number : numbers) {
      CAPTURE(i);
      const Value& value = result.row()[i++];
      REQUIRE(std::holds_alternative<Null>(value) == !number);
      if (number) REQUIRE(std::stod(to_string(value)) == Approx(*number).margin(1e-9));
    }
  }
  REQUIRE_FALSE(result.next());
}

}  // namespace

TEST_CASE("random expressions agree with plain arithmetic on the model") {
  const unsigned seed = GENERATE(range(1U, 6U));
  CAPTURE(seed);
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  RandomFleet fleet(store, seed);
  fleet.change(70);
  std::vector<ModelStay> stays = fleet.model.stays;
  std::ranges::sort(stays, {}, [](const ModelStay& stay) { return std::pair(stay.unit, stay.from); });

  int answered = 0;
  for (int i = 0; i < 50; ++i) {
    Formulas formulas(fleet);
    const Criterion criterion = formulas.criterion(2);
    const Formula formula = formulas.number(3);
    const std::string set = fmt::format("{} where {}", formulas.set(), criterion.text);
    CAPTURE(set, formula.text);

    std::vector<Numbers> each;
    std::map<int, std::vector<ModelStay>> by_host;
    for (const ModelStay& stay : stays) {
      if (!formulas.has(stay) || !criterion.holds(stay)) continue;
      each.push_back({formula.of(stay)});
      by_host[stay.slot / 2].push_back(stay);
    }
    require_rows(store.execute(fmt::format("{} select unit, {} order by unit, from", set, formula.text)),
                 each);
    answered += each.empty() ? 0 : 1;

    const int least = 1 + fleet.below(2);
    std::vector<Numbers> groups;
    for (const auto& [host, own] : by_host) {
      std::set<int> units;
      for (const ModelStay& stay : own) units.insert(stay.unit);
      if (std::ssize(units) < least) continue;
      groups.push_back(aggregates_of(formula, own));
      groups.back().emplace_back(units.size());
    }
    require_rows(
        store.execute(fmt::format("{0} select host, count({1}), sum({1}), min({1}), avg({1}), median({1}), "
                                  "count(distinct unit) as n having n >= {2}",
                                  set, formula.text, least)),
        groups);
  }
  CHECK(answered > 10);
}

}  // namespace stepstore::test
