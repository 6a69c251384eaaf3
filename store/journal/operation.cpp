#include "store/journal/operation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

constexpr std::uint64_t kDeclaration = 0;
constexpr std::uint64_t kWithdrawal = 6;  // the tags between are the actions
constexpr std::array<std::string_view, 5> kActionNames{"insert", "update", "delete", "keep", "credit"};

// A table as a block declares it: where each of the block's columns is in the store's row.
struct Layout {
  const Table* table;
  std::vector<std::size_t> columns;
};

Layout read_layout(WireReader& in, Tables& tables) {
  Layout layout{&tables.get(in.bytes()), {}};
  for (std::uint64_t count = in.varint(); count > 0; --count) {
    const std::string_view name = in.bytes();
    const std::optional<std::size_t> column = layout.table->find_column(name);
    if (!column || layout.columns.size() == layout.table->columns.size()) {
      fail(ErrorCode::format, "a change sets {} of {}, which this store lacks", quote(name),
           layout.table->name);
    }
    layout.columns.push_back(*column);
  }
  return layout;
}

Cells read_row(WireReader& in, const Layout& layout) {
  Cells row(layout.table->columns.size());
  for (const std::size_t column : layout.columns)
    row[column] = as_stored(layout.table->columns[column], in.cell());
  return row;
}

std::uint64_t read_written(WireReader& in, const Layout& layout) {
  const std::uint64_t bits = in.varint();
  std::uint64_t written = 0;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) written |= ((bits >> i) & 1) << layout.columns[i];
  return written;
}

}  // namespace

std::string_view action_name(Action action) { return kActionNames.at(static_cast<std::size_t>(action) - 1); }

Action action_named(std::string_view name) {
  return static_cast<Action>(std::ranges::find(kActionNames, name) - kActionNames.begin() + 1);
}

std::uint64_t differences(const Cells& a, const Cells& b, std::uint64_t columns) {
  std::uint64_t found = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if ((columns & column_bit(i)) != 0 && a[i] != b[i]) found |= column_bit(i);
  }
  return found;
}

void copy_columns(const Cells& from, std::uint64_t columns, Cells& to) {
  for (std::size_t i = 0; i < to.size(); ++i) {
    if ((columns & column_bit(i)) != 0) to[i] = from[i];
  }
}

Cell as_stored(const TableColumn& column, const Cell& value) {
  if (column.real && value.integer() != nullptr) return static_cast<double>(*value.integer());
  if (const auto* number = std::get_if<double>(&value); number != nullptr && !std::isfinite(*number)) {
    fail(ErrorCode::invalid, "{} must be a finite number", column.name);
  }
  if (const std::string* text = value.text();
      text != nullptr && (!is_utf8(*text) || text->find('\0') != std::string::npos)) {
    fail(ErrorCode::invalid, "{} must be UTF-8 text without a NUL, and {} is not", column.name,
         quote(printable(*text)));
  }
  return value;
}

void BlockEncoder::add(const Operation& operation) {
  const auto number =
      static_cast<std::size_t>(std::ranges::find(declared_, operation.table) - declared_.begin());
  if (number == declared_.size()) {
    declared_.push_back(operation.table);
    put_varint(bytes_, kDeclaration);
    put_bytes(bytes_, operation.table->name);
    put_varint(bytes_, operation.table->columns.size());
    for (const TableColumn& column : operation.table->columns) put_bytes(bytes_, column.name);
  }
  const bool withdrawal = !operation.withdraws.empty();
  put_varint(bytes_, withdrawal ? kWithdrawal : static_cast<std::uint64_t>(operation.action));
  put_varint(bytes_, number);
  put_fixed(bytes_, operation.key);
  if (names_columns(operation.action))
    put_varint(bytes_, operation.written == kWholeRow ? 0 : operation.written);
  if (withdrawal) put_bytes(bytes_, operation.withdraws);
  if (operation.action == Action::credit) put_bytes(bytes_, operation.credits);
  if (operation.action == Action::erase) put_fixed(bytes_, operation.erased_with);
  for (const Cell& cell : operation.before) put_cell(bytes_, cell);
  for (const Cell& cell : operation.after) put_cell(bytes_, cell);
}

void decode_block(std::string_view bytes, Tables& tables,
                  const std::function<void(const Operation&)>& visit) {
  std::vector<Layout> layouts;
  for (WireReader in(bytes); !in.at_end();) {
    const std::uint64_t tag = in.varint();
    if (tag == kDeclaration) {
      layouts.push_back(read_layout(in, tables));
      continue;
    }
    const std::uint64_t number = in.varint();
    if (tag > kWithdrawal || number >= layouts.size()) {
      fail(ErrorCode::format, "a change is damaged: it has an unknown operation");
    }
    const Layout& layout = layouts[number];
    Operation operation{tag == kWithdrawal ? Action::update : static_cast<Action>(tag), layout.table,
                        static_cast<Key>(in.fixed())};
    if (names_columns(operation.action)) operation.written = read_written(in, layout);
    if (operation.action == Action::credit) operation.credits = in.bytes();
    if (tag == kWithdrawal) {
      operation.withdraws = in.bytes();
      if (operation.written == 0) operation.written = kWholeRow;
    }
    if (operation.action == Action::erase) operation.erased_with = static_cast<Key>(in.fixed());
    if (operation.action != Action::insert) operation.before = read_row(in, layout);
    if (operation.action != Action::erase) operation.after = read_row(in, layout);
    visit(operation);
  }
}

}  // namespace stepstore
