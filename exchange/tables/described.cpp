#include "exchange/tables/described.hpp"

#include "store/base/fail.hpp"

namespace stepstore::imports {

void Described::visit(Key thing) {
  constexpr RowNumber kRowMask = ~RowNumber{0} >> 1;
  const bool is_new = catalog_.is_new(thing);
  current_ = &visits_.add(thing, {load_.table.row() & kRowMask, is_new ? 1U : 0U});
  load_.describes(load_.table.row(), thing, is_new);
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
  fail(ErrorCode::rule, "{} is about the same {}, but its {} differs",
       load_.table.row_name(current_->first_row), noun_, what);
}

void Described::changed() {
  if (current_->counted == 0) load_.count("updated", noun_);
  current_->counted = 1;
}

}  // namespace stepstore::imports
