#include "exchange/tables/described.hpp"

#include "store/base/fail.hpp"

namespace stepstore::imports {

void Described::visit(Key thing) {
  current_ = &visits_.try_emplace(thing, Visit{load_.table.row(), catalog_.is_new(thing)}).first->second;
}

void Described::fill(RowRef row, const Fields& fields) {
  Fields given = fields;
  std::erase_if(given, [](const Field& field) { return field.value.is_null(); });
  if (given.empty()) return;
  if (current_->first_row != load_.table.row()) {
    const Table& table = load_.writer.tables().get(row.table);
    const Cells present = load_.writer.tables().read(table, row.key).value().cells;
    for (const Field& field : given) {
      const Cell& cell = present[table.column(field.column)];
      if (!cell.is_null() && cell != field.value) replacing(field.column);
    }
  }
  if (load_.writer.update(row.table, row.key, given)) changed();
}

void Described::replacing(std::string_view what) const {
  if (current_->first_row == load_.table.row()) return;
  fail(ErrorCode::rule, "row {} is about the same {}, but its {} differs", current_->first_row, noun_, what);
}

void Described::changed() {
  if (!std::exchange(current_->counted, true)) load_.count("updated", noun_);
}

}  // namespace stepstore::imports
