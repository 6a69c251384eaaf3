#include "query/sql/answer.hpp"

#include <cmath>
#include <optional>

#include "store/base/digest.hpp"
#include "store/base/overloaded.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

class StoredRows final : public RowStream {
 public:
  explicit StoredRows(std::vector<Row> rows) : rows_(std::move(rows)) {}

  bool next(Row& row) override {
    if (next_ == rows_.size()) return false;
    row = std::move(rows_[next_++]);
    return true;
  }

 private:
  std::vector<Row> rows_;
  std::size_t next_ = 0;
};

class PeekedRows final : public RowStream {
 public:
  explicit PeekedRows(std::unique_ptr<RowStream> rows) : rest_(std::move(rows)) {
    if (!rest_->next(first_.emplace())) rest_.reset();
  }

  [[nodiscard]] const Row* first() const { return rest_ && first_ ? &*first_ : nullptr; }

  bool next(Row& row) override {
    if (!rest_) return false;
    if (!first_) return rest_->next(row);
    row = std::move(*first_);
    first_.reset();
    return true;
  }

 private:
  std::unique_ptr<RowStream> rest_;
  std::optional<Row> first_;
};

Value from_integer(std::int64_t number, Type type) {
  if (type == Type::boolean) return number != 0;
  if (type == Type::instant) return Instant(std::chrono::milliseconds(number));
  if (type == Type::real) return static_cast<double>(number);
  return number;
}

Value to_value(Cell cell, Type type) {
  return std::visit(Overloaded{
                        [](std::monostate) { return Value(); },
                        [&](std::int64_t number) { return from_integer(number, type); },
                        [&](double number) {
                          // A calculation that overflows has no value.
                          return type == Type::any || std::isfinite(number) ? Value(number) : Value();
                        },
                        [](std::string& text) { return Value(std::move(text)); },
                        [&](const Blob& blob) {
                          if (type == Type::any) return Value(to_hex(blob.bytes));
                          List list;
                          for (Cell& item : decode_cells(blob.bytes))
                            list.push_back(to_value(std::move(item), type));
                          return Value(std::move(list));
                        },
                    },
                    static_cast<Cell::variant&>(cell));
}

class SqlRows final : public RowStream {
 public:
  SqlRows(const std::vector<Column>& columns, std::vector<bool> lists, Rows rows)
      : lists_(std::move(lists)), rows_(std::move(rows)) {
    for (const Column& column : columns) types_.push_back(column.type);
    lists_.resize(types_.size());
  }

  bool next(Row& row) override {
    if (!rows_.next()) return false;
    row.resize(types_.size());
    for (std::size_t i = 0; i < types_.size(); ++i) {
      row[i] = to_value(rows_.cell(static_cast<int>(i)), types_[i]);
      if (lists_[i] && !std::holds_alternative<Null>(row[i]) && !std::holds_alternative<List>(row[i])) {
        row[i] = List(1, row[i]);
      }
    }
    return true;
  }

 private:
  std::vector<Type> types_;
  std::vector<bool> lists_;
  Rows rows_;
};

}  // namespace

Answer answer_of(Shape shape, std::vector<Column> columns, std::vector<Row> rows) {
  return {shape, std::move(columns), std::make_unique<StoredRows>(std::move(rows))};
}

const Row* peek(Answer& answer) {
  auto rows = std::make_unique<PeekedRows>(std::move(answer.rows));
  const Row* first = rows->first();
  answer.rows = std::move(rows);
  return first;
}

Answer answer_of(std::vector<Column> columns, std::vector<bool> lists, Rows rows) {
  auto stream = std::make_unique<SqlRows>(columns, std::move(lists), std::move(rows));
  return {Shape::table, std::move(columns), std::move(stream)};
}

}  // namespace stepstore
