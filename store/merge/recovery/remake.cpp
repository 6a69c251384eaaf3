#include "store/merge/recovery/remake.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/journal/text.hpp"

namespace stepstore::recovery {
namespace {

constexpr std::size_t kBlockBytes = 1 << 20;

std::string describe_operation(const Operation& operation) {
  const Cells& cells = operation.after.empty() ? operation.before : operation.after;
  return fmt::format("{} of {}", action_name(operation.action),
                     describe_cells(*operation.table, operation.key, cells));
}

// A row that only says which kept file it came from can do without.
void forget_lost_files(Writer& writer, Operation& operation, const std::function<bool(RowRef)>& is_known) {
  for (const ForeignKey& reference : writer.tables().foreign_keys()) {
    if (reference.table != operation.table->name || reference.owned ||
        writer.db().model().table(reference.target).kept_file.empty()) {
      continue;
    }
    const std::size_t column = operation.table->column(reference.column);
    for (Cells* cells : {&operation.before, &operation.after}) {
      const Key* file = cells->empty() ? nullptr : (*cells)[column].integer();
      if (file != nullptr && !is_known({reference.target, *file})) (*cells)[column] = Cell();
    }
  }
}

}  // namespace

std::string describe_cells(const Table& table, Key key, const Cells& cells) {
  std::vector<std::string> values;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!cells[i].is_null()) values.push_back(table.columns[i].name + " = " + printable(cell_text(cells[i])));
  }
  return fmt::format("row {} of {} ({})", key, table.name, join(values, ", "));
}

void keep_possible(Writer& writer, std::vector<Operation>& operations, std::set<RowRef> expected,
                   const std::function<bool(const std::string&)>& lacks_file, const std::string& change,
                   Findings& losses) {
  Database& db = writer.db();
  std::size_t dropped = 0;
  const auto drop_if = [&](std::string_view why, const std::function<bool(const Operation&)>& is_impossible) {
    return std::erase_if(operations, [&](const Operation& operation) {
      if (!is_impossible(operation)) return false;
      if (++dropped <= kMaxLossesListed)
        losses.push_back(
            {"row", fmt::format("the {} in {} is lost: {}", describe_operation(operation), change, why)});
      return true;
    });
  };
  std::set<RowRef> added;
  const auto note_added = [&] {
    added.clear();
    for (const Operation& operation : operations) {
      if (operation.action == Action::insert) added.insert({operation.table->name, operation.key});
    }
  };
  const auto is_known = [&](RowRef row) {
    return added.contains(row) || expected.contains(row) || is_present(db, row) ||
           has_history(db, writer.tables().get(row.table), row.key);
  };

  drop_if("its kept file is damaged", [&](const Operation& operation) {
    const std::string* digest = kept_file_of(db, operation);
    return digest != nullptr && lacks_file(*digest);
  });
  note_added();
  for (Operation& operation : operations) forget_lost_files(writer, operation, is_known);
  drop_if("it is damaged", [&](const Operation& operation) {
    return !operation.after.empty() && !writer.tables().admits(*operation.table, operation.after);
  });
  const auto rests_on_lost = [&](const Operation& operation) {
    if (!is_known({operation.table->name, operation.key})) return true;
    return !operation.after.empty() &&
           !std::ranges::all_of(operation.table->targets(operation.key, operation.after), is_known,
                                &Target::row);
  };
  // Each row that is dropped may take others with it.
  do {
    note_added();
  } while (drop_if("it rests on a row that is lost", rests_on_lost) > 0);
  if (dropped > kMaxLossesListed) {
    losses.push_back({"row", fmt::format("{} more of the rows that {} wrote are lost",
                                         dropped - kMaxLossesListed, change)});
  }
}

std::string send_as_change(const std::vector<Operation>& operations, const ChangeNote& note,
                           const std::set<std::string>& parents, ChangeSink& sink) {
  std::vector<std::string> frames;
  std::string digests;
  BlockEncoder block;
  for (const Operation& operation : operations) {
    block.add(operation);
    if (block.bytes().size() < kBlockBytes && &operation != &operations.back()) continue;
    digests += sha256(block.bytes());
    frames.push_back(compress(block.bytes()));
    block = {};
  }
  ChangeHeader header{{}, note, {parents.begin(), parents.end()}};
  header.id = change_id(note, header.parents, digests);
  sink.change(header);
  for (const std::string& frame : frames) sink.block(frame);
  return header.id;
}

}  // namespace stepstore::recovery
