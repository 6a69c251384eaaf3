#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <functional>

#include "tests/query/random_fleet.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

using Things = FleetModel::Things;
using Model = FleetModel;

constexpr std::array<std::string_view, 3> kSortNames{"unit", "slot", "location"};

Things as_set(std::optional<int> thing) { return thing ? Things{*thing} : Things{}; }

// What a thing is related to on a day, and how the language says so: as a step, a step back, a preposition.
struct Relation {
  Sort from, to;
  std::string_view step, back, preposition;
  Things (*of)(const Model&, int thing, int day);
};

const std::array<Relation, 11> kRelations{{
    {unit, slot, "slot", "occupants", "in",
     [](const Model& m, int u, int d) { return m.slots_holding(u, d); }},
    {unit, unit, "host", "fitted", "on", [](const Model& m, int u, int d) { return as_set(m.host(u, d)); }},
    {unit, unit, "host+", "fitted+", "within", [](const Model& m, int u, int d) { return m.hosts(u, d); }},
    {unit, slot, "", "", "within",
     [](const Model& m, int u, int d) {
       Things slots = m.slots_holding(u, d);
       for (const int host : m.hosts(u, d)) slots.merge(m.slots_holding(host, d));
       return slots;
     }},
    {slot, unit, "host", "slots", "on", [](const Model&, int s, int) { return Things{s / 2}; }},
    {unit, location, "location", "units", "",
     [](const Model& m, int u, int d) { return as_set(m.location(u, d)); }},
    {unit, location, "", "", "in",
     [](const Model& m, int u, int d) { return m.same_place(as_set(m.location(u, d))); }},
    {unit, location, "", "", "within",
     [](const Model& m, int u, int d) {
       Things places = m.same_place(as_set(m.location(u, d)));
       if (!places.empty()) places.merge(m.above(*places.begin()));
       return places;
     }},
    {location, location, "parents", "children", "",
     [](const Model& m, int l, int) { return m.parents({l}); }},
    {location, location, "", "", "in",
     [](const Model& m, int l, int) { return m.same_place(m.parents(m.same_place({l}))); }},
    {location, location, "", "", "within", [](const Model& m, int l, int) { return m.above(l); }},
}};

// A piece of a question, and its answer on any one day.
struct Piece {
  std::string text;
  std::function<Things(int day)> on;

  [[nodiscard]] Things over(const Days& days) const {
    Things all;
    for (int day = days.first; day <= days.last; ++day) all.merge(on(day));
    return all;
  }
};

template <typename Test>
Things those(Sort sort, Test test) {
  Things found;
  for (int thing = 0; thing < kCounts[sort]; ++thing) {
    if (test(thing)) found.insert(thing);
  }
  return found;
}

bool overlap(const Things& a, const Things& b) {
  return std::ranges::any_of(a, [&](int thing) { return b.contains(thing); });
}

class Generator : public RandomFleet {
 public:
  using RandomFleet::RandomFleet;

  // Asks the store a random question behind `opening`, and requires the model's answer. True unless that is
  // empty.
  bool ask_both(Store& store, std::string_view opening = "") {
    const auto sort = static_cast<Sort>(std::max(below(4) - 1, 0));
    const Days time = days();
    const Piece things = set(sort, time, 3);
    std::vector<std::string> expected;
    for (const int thing : things.over(time)) expected.push_back(name_of(sort, thing));
    const std::string question = fmt::format("{}{} {} select id", opening, things.text, time.text);
    CAPTURE(question);
    REQUIRE(ask(store, question) == expected);
    return !expected.empty();
  }

 private:
  Piece set(Sort sort, const Days& days, int depth) {
    Piece left = filtered(sort, days, depth);
    if (below(5) > 0) return left;
    const Piece right = filtered(sort, days, depth - 1);
    const int operation = below(3);
    const Things a = left.over(days);
    const Things b = right.over(days);
    Things answer = those(sort, [&](int t) {
      return operation == 0 ? a.contains(t) || b.contains(t)
                            : a.contains(t) && b.contains(t) == (operation == 1);
    });
    return {
        fmt::format("{} {} {}", left.text, std::array{"union", "intersect", "except"}[operation], right.text),
        [=](int) { return answer; }};
  }

  template <typename Test>
  const Relation& relation(Test fits) {
    while (true) {
      const Relation& candidate = kRelations.at(below(kRelations.size()));
      if (fits(candidate)) return candidate;
    }
  }

  Piece start(Sort sort, const Days& days, int depth) {
    const int form = below(depth > 0 ? 7 : 5);
    const int thing = below(kCounts[sort]);
    if (form < 2)
      return {fmt::format("{} {}", kSortNames[sort], name_of(sort, thing)),
              [=](int) { return Things{thing}; }};
    if (form == 2 && sort == unit)
      return {"odds", [](int) { return those(unit, [](int u) { return u % 2 == 1; }); }};
    if (form < 5)
      return {fmt::format("{}s", kSortNames[sort]),
              [=](int) { return those(sort, [](int) { return true; }); }};
    if (form == 5) {
      const Piece inner = set(sort, days, depth - 1);
      return {'(' + inner.text + ')', inner.on};
    }
    const Days own = this->days();
    const Piece inner = set(sort, own, depth - 1);
    return {fmt::format("({} {})", inner.text, own.text), [answer = inner.over(own)](int) { return answer; }};
  }

  Piece path(Sort sort, const Days& days, int depth) {
    if (depth <= 0 || below(3) > 0) return start(sort, days, depth);
    const bool forward = below(2) == 0;
    const Relation& r =
        relation([&](const Relation& c) { return !c.step.empty() && (forward ? c.to : c.from) == sort; });
    const Piece before = path(forward ? r.from : r.to, days, depth - 1);
    return {fmt::format("{}.{}", before.text, forward ? r.step : r.back), [=, this](int day) {
              const Things sources = before.on(day);
              if (!forward) return those(sort, [&](int t) { return overlap(r.of(model, t, day), sources); });
              Things targets;
              for (const int source : sources) targets.merge(r.of(model, source, day));
              return targets;
            }};
  }

  Piece phrase(Sort sort, const Days& days, int depth) {
    Piece left = path(sort, days, depth);
    if (depth <= 0 || below(3) == 0) return left;
    const Relation& r = relation([&](const Relation& c) { return !c.preposition.empty() && c.from == sort; });
    const Piece right = phrase(r.to, days, depth - 1);
    return {fmt::format("{} {} {}", left.text, r.preposition, right.text), [=, this](int day) {
              Things kept = left.on(day);
              std::erase_if(
                  kept, [&, others = right.on(day)](int t) { return !overlap(r.of(model, t, day), others); });
              return kept;
            }};
  }

  Piece filtered(Sort sort, const Days& days, int depth) {
    Piece inner = phrase(sort, days, depth);
    if (below(3) > 0) return inner;
    const auto [text, passing] = condition(sort, days);
    return {fmt::format("{} where {}", inner.text, text), [inner, wanted = passing](int day) {
              Things kept = inner.on(day);
              std::erase_if(kept, [&](int t) { return !wanted.contains(t); });
              return kept;
            }};
  }

  std::pair<std::string, Things> condition(Sort sort, const Days& days) {
    const auto some_day = [&](auto holds) {
      return Piece{"", [&](int day) { return those(sort, [&](int t) { return holds(t, day); }); }}.over(days);
    };
    if (below(4) == 0) {
      const auto [text, passing] = condition(sort, days);
      return {"not " + text, those(sort, [&, failing = passing](int t) { return !failing.contains(t); })};
    }
    if (sort == slot && below(2) == 0) {
      return {"empty", some_day([&](int s, int day) {
                return those(unit, [&](int u) { return model.slots_holding(u, day).contains(s); }).empty();
              })};
    }
    const Relation& r = relation([&](const Relation& c) { return !c.step.empty() && c.from == sort; });
    if (below(2) == 0)
      return {fmt::format("exists {}", r.step),
              some_day([&](int t, int day) { return !r.of(model, t, day).empty(); })};
    const int wanted = below(kCounts[r.to]);
    return {fmt::format("{}.id = '{}'", r.step, name_of(r.to, wanted)),
            some_day([&](int t, int day) { return r.of(model, t, day).contains(wanted); })};
  }
};

}  // namespace

TEST_CASE("random questions on random nested histories agree with a day-by-day model") {
  const unsigned seed = GENERATE(range(1U, 13U));
  CAPTURE(seed);
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  Generator generator(store, seed);
  generator.change(70);
  store.execute("commit");

  int answered = 0;
  for (int i = 0; i < 120; ++i) answered += generator.ask_both(store) ? 1 : 0;
  CHECK(answered > 20);
  CHECK(ask(store, "check").empty());
}

TEST_CASE("as of each earlier change, they agree with the model as it was then") {
  const unsigned seed = GENERATE(range(1U, 4U));
  CAPTURE(seed);
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  Generator generator(store, seed);
  std::vector<std::pair<std::string, Model>> pasts;
  for (int round = 0; round < 6; ++round) {
    generator.change(round == 0 ? 30 : 15);
    store.execute("add part ?; commit", {fmt::format("ROUND-{}", round)});
    pasts.emplace_back(ask(store, "changes select id order by depth desc limit 1").at(0), generator.model);
    if (round % 3 == 2) {
      store.execute("undo last");
      generator.model = pasts[pasts.size() - 2].second;
    }
    store.execute("begin");
  }
  store.execute("rollback");

  int answered = 0;
  for (const auto& [change, model] : pasts) {
    generator.model = model;
    for (int i = 0; i < 8; ++i)
      answered += generator.ask_both(store, fmt::format("as of change {} ", change)) ? 1 : 0;
  }
  CHECK(answered > 8);
}

}  // namespace stepstore::test
