#include "exchange/step/plcs/export/tables.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "store/base/fail.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::ptrdiff_t kMaxMembers = 1000;

// To write more tables, add a step after those whose instances it refers to.
constexpr std::array kExportSteps{
    export_products,  export_usages, export_slots,      export_readings,  export_maintenance,
    export_locations, export_people, export_properties, export_documents,
};

}  // namespace

Ref Written::operator()(Key key) const {
  const auto found = instances_.find(key);
  if (found != instances_.end()) return found->second;
  throw Error(ErrorCode::format, "the store refers to a row that it lacks", "check says which");
}

std::optional<Ref> Written::find(Key key) const {
  const auto found = instances_.find(key);
  return found == instances_.end() ? std::nullopt : std::optional(found->second);
}

void Export::period(Ref item, Period period) const {
  if (period != Period()) out.effectivity(item, period);
}

Words words_at(const Rows& row, int column) {
  return {row.optional_text(column), row.optional_text(column + 1), row.optional_text(column + 2)};
}

void in_batches(std::vector<Ref> members, const std::function<void(const std::vector<Ref>&)>& write) {
  std::sort(members.begin(), members.end());
  for (auto first = members.begin(); first != members.end();) {
    const auto last = first + std::min(kMaxMembers, members.end() - first);
    write(std::vector(std::exchange(first, last), last));
  }
}

WrittenParts write_tables(Database& db, Spelling& spelling, const std::unordered_set<Key>& other_usages) {
  Export file{db, spelling, other_usages};
  for (const auto step : kExportSteps) step(file);
  return {std::move(file.versions()), std::move(file.views())};
}

}  // namespace stepstore::part21
