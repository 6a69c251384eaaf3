#include "store/core/breaches.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxPartiesNamed = 6;

}  // namespace

Breach breach_of(Database& db, std::string_view rule, Key subject, std::string_view statement,
                 std::vector<RowRef> parties) {
  std::vector<std::string> described;
  for (const RowRef& party : std::span(parties).first(std::min(parties.size(), kMaxPartiesNamed))) {
    described.push_back(describe_row(db, party));
  }
  if (parties.size() > described.size())
    described.push_back(fmt::format("{} more", parties.size() - described.size()));
  return {rule, subject, fmt::format("{}: {}", statement, join(described, ", and ")), std::move(parties)};
}

void report_cycles(Database& db, const std::vector<Cycle>& cycles, std::string_view table,
                   std::string_view statement, Breaches& found) {
  for (const Cycle& cycle : cycles) {
    std::vector<RowRef> parties;
    for (const Edge& edge : cycle) parties.push_back({table, edge.row});
    found.push_back(breach_of(db, "cycle", cycle.front().from, statement, std::move(parties)));
  }
}

void report_twins(Database& db, std::string_view table, std::string_view twins, Key subject,
                  Breaches& found) {
  report_twins(db, table, db.keys(twins, {subject}), found);
}

void report_twins(Database& db, std::string_view table, std::vector<Key> keys, Breaches& found) {
  if (keys.size() < 2) return;
  std::ranges::sort(keys);
  const auto reported = [&](const Breach& breach) { return breach.subject == keys.front(); };
  if (std::ranges::any_of(found, reported)) return;
  Breach& breach = found.emplace_back(
      Breach{"duplicate",
             keys.front(),
             fmt::format("{} things are called {}", keys.size(), describe_row(db, {table, keys.front()})),
             {}});
  for (const Key key : keys) breach.parties.push_back({table, key});
}

}  // namespace stepstore
