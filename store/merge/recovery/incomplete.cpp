#include "store/merge/recovery/incomplete.hpp"

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <utility>

#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/merge/recovery/remake.hpp"

namespace stepstore::recovery {
namespace {

class Dropper {
 public:
  Dropper(Writer& writer, Findings& losses) : writer_(writer), tables_(writer.tables()), losses_(losses) {}

  void run() {
    for (std::size_t before = SIZE_MAX; std::exchange(before, dropped_) != dropped_;) {
      for (const ModuleTable& table : writer_.db().model().tables()) {
        if (table.incomplete.empty()) continue;
        for (const Key key : writer_.db().keys(table.incomplete))
          drop({table.name, key}, "a row that it needs is lost");
      }
    }
    if (dropped_ > kMaxLossesListed)
      losses_.push_back({"row", fmt::format("{} more rows were dropped", dropped_ - kMaxLossesListed)});
  }

 private:
  void drop(RowRef row, std::string_view why) {
    const Table& table = tables_.get(row.table);
    const std::optional<StoredRow> stored = tables_.read(table, row.key);
    if (!stored || !seen_.insert(row).second) return;
    if (++dropped_ <= kMaxLossesListed)
      losses_.push_back(
          {"row", fmt::format("{} was dropped: {}", describe_cells(table, row.key, stored->cells), why)});
    for (const ForeignKey& reference : tables_.foreign_keys()) {
      if (reference.target != row.table) continue;
      for (const Key key : tables_.referrers(reference, row.key)) {
        if (!let_go(reference, key)) drop({reference.table, key}, "it rests on a row that was dropped");
      }
    }
    writer_.reconciler().repairs().touched(table, row.key, stored->cells);
    writer_.erase_alone(row, row.key);
  }

  // A row can do without a shared one, such as an outline, if its table allows. That is then unknown.
  bool let_go(const ForeignKey& reference, Key key) {
    const Table& table = tables_.get(reference.table);
    std::optional<StoredRow> stored = tables_.read(table, key);
    if (!stored || reference.owned || !is_shared(writer_.db(), reference.target)) return false;
    stored->cells[table.column(reference.column)] = Cell();
    return tables_.admits(table, stored->cells) &&
           writer_.update(table.name, key, {{reference.column, Cell()}});
  }

  Writer& writer_;
  Tables& tables_;
  Findings& losses_;
  std::set<RowRef> seen_;
  std::size_t dropped_ = 0;
};

}  // namespace

void drop_incomplete_things(Writer& writer, Findings& losses) {
  Dropper(writer, losses).run();
  writer.settle();
  writer.enforcer().enforce(OnBreach::keep);
}

}  // namespace stepstore::recovery
