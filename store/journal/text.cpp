#include "store/journal/text.hpp"

#include <fmt/format.h>

#include "store/base/digest.hpp"
#include "store/base/overloaded.hpp"
#include "store/base/text.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kPreface =
    R"(# The journal of a stepstore store, format 2.
#
# Each change lists the changes that it was made on top of, and comes after them. Its indented lines are what it
# did, in order: an action, a table of schema.sql, the key of a row, and that row's values. Nulls are left out,
# except in an update. Strings are written as in JSON, and instants in a row are milliseconds since 1970 (UTC).
# A change that is marked superseded has no effect. To withdraw is to make another change's writes stop counting.
# A credit changes no value. It names the change that first wrote those references, which this one only copied.
)";

constexpr std::uint64_t kOperationsBetweenReports = 10'000;

std::string string_text(std::string_view text) {
  std::string out = "\"";
  for (const char byte : text) {
    if (byte == '"' || byte == '\\') out += '\\';
    if (static_cast<unsigned char>(byte) < 0x20 || byte == 0x7F) {
      out += fmt::format("\\u{:04x}", static_cast<int>(byte));
    } else {
      out += byte;
    }
  }
  return out + '"';
}

std::string header_text(const ChangeHeader& header) {
  std::string text = fmt::format("\nchange {}\n", header.id);
  for (const std::string& parent : header.parents) text += fmt::format("parent {}\n", parent);
  const ChangeNote& note = header.note;
  text += fmt::format("store {}\nrecorded {}\n", string_text(note.store), format_instant(note.recorded));
  if (note.author) text += fmt::format("author {}\n", string_text(*note.author));
  if (note.reason) text += fmt::format("reason {}\n", string_text(*note.reason));
  if (note.summary) text += fmt::format("summary {}\n", string_text(*note.summary));
  return text;
}

std::string operation_text(const Operation& operation) {
  const bool withdrawal = !operation.withdraws.empty();
  std::string text = fmt::format("  {} {} {}", withdrawal ? "withdraw" : action_name(operation.action),
                                 operation.table->name, operation.key);
  if (withdrawal) text += " from " + operation.withdraws;
  if (operation.action == Action::credit) text += " to " + operation.credits;
  const bool erased = operation.action == Action::erase;
  const bool updated = operation.action == Action::update;
  if (erased && operation.erased_with != operation.key)
    text += fmt::format(" with {}", operation.erased_with);
  const Cells& row = erased ? operation.before : operation.after;
  std::string_view separator = ": ";
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (names_columns(operation.action) ? (operation.written & column_bit(i)) == 0 : row[i].is_null())
      continue;
    text += std::exchange(separator, ", ");
    text += operation.table->columns[i].name + " = " + cell_text(row[i]);
    if (updated) text += fmt::format(" (was {})", cell_text(operation.before[i]));
  }
  return text + '\n';
}

}  // namespace

std::string cell_text(const Cell& cell) {
  return std::visit(Overloaded{
                        [](std::monostate) { return std::string("null"); },
                        [](std::int64_t number) { return std::to_string(number); },
                        [](double number) { return format_number(number); },
                        [](const std::string& text) { return string_text(text); },
                        [](const Blob& blob) { return fmt::format("x'{}'", to_hex(blob.bytes)); },
                    },
                    static_cast<const Cell::variant&>(cell));
}

void write_journal_text(Database& db, Monitor& monitor, const std::function<void(std::string_view)>& write) {
  const Snapshot snapshot(db);
  Tables tables(db);
  std::uint64_t done = 0;
  write(kPreface);
  for (const Key change : db.keys("SELECT number FROM change WHERE id IS NOT NULL ORDER BY depth, id")) {
    write(header_text(read_header(db, change)));
    if (is_superseded(db, change)) write("superseded\n");
    read_change(db, tables, change, [&](const Operation& operation) {
      write(operation_text(operation));
      if (++done % kOperationsBetweenReports == 0) monitor.progress("writing the journal", done, 0);
    });
  }
}

}  // namespace stepstore
