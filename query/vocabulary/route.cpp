#include "query/vocabulary/route.hpp"

#include <algorithm>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

void turn(Hop& hop) {
  if (!hop.reversible()) fail(ErrorCode::internal, "a hop through {} cannot be reversed", hop.table);
  std::swap(hop.from, hop.to);
}

}  // namespace

bool Route::reversible() const {
  const auto all_reversible = [](const std::vector<Hop>& hops) {
    return std::ranges::all_of(hops, &Hop::reversible);
  };
  return std::ranges::all_of(legs, [&](const Leg& leg) {
    return leg.loops.empty() ? leg.hop.reversible() : std::ranges::all_of(leg.loops, all_reversible);
  });
}

bool Route::has_loop() const {
  return std::ranges::any_of(legs, [](const Leg& leg) { return !leg.loops.empty(); });
}

bool Route::functional() const {
  return std::ranges::all_of(legs, [](const Leg& leg) { return leg.hop.from == "key"; });
}

Route operator/(Route first, const Route& second) {
  first.legs.insert(first.legs.end(), second.legs.begin(), second.legs.end());
  first.is_framed = false;
  return first;
}

Route reversed(const Route& route) {
  Route back = route;
  std::ranges::reverse(back.legs);
  for (Leg& leg : back.legs) {
    leg.shortcut = {};
    if (leg.loops.empty()) turn(leg.hop);
    for (std::vector<Hop>& loop : leg.loops) {
      std::ranges::reverse(loop);
      std::ranges::for_each(loop, turn);
    }
  }
  return back;
}

Route framed(const Hop& frame, const Route& inner) {
  Route route = reversed(frame) / inner / frame;
  route.is_framed = true;
  return route;
}

Route any_number_of(const std::vector<Route>& routes) {
  Route repeated;
  Leg& leg = repeated.legs.emplace_back();
  for (const Route& route : routes) {
    if (route.has_loop()) fail(ErrorCode::internal, "a loop cannot hold a loop");
    std::vector<Hop>& loop = leg.loops.emplace_back();
    for (const Leg& part : route.legs) loop.push_back(part.hop);
  }
  return repeated;
}

Route one_or_more(const Route& route) {
  if (route.is_framed) {
    Route inner;
    inner.legs.assign(route.legs.begin() + 1, route.legs.end() - 1);
    return route.legs.front().hop / one_or_more(inner) / route.legs.back().hop;
  }
  Route repeated = any_number_of({route});
  repeated.legs.front().at_least_once = true;
  return repeated;
}

}  // namespace stepstore
