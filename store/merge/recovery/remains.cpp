#include "store/merge/recovery/remains.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/format.hpp"
#include "store/db/wire.hpp"

namespace stepstore::recovery {
namespace {

constexpr std::string_view kSchemaTable = "sqlite_schema";
constexpr std::string_view kIndexOfIds = "sqlite_autoindex_change_1";
constexpr PageNumber kPagesBetweenReports = 1000;

// One letter for each of a record's first values: integer, text, blob, null, or ? for anything.
struct Shape {
  std::string_view table;
  std::string_view kinds;
};
constexpr std::array<Shape, 8> kJournalShapes{{
    {"change", "ntiti???ib"},
    {"change_block", "iib"},
    {"source_block", "tib"},
    {"row_history", "tiiit???"},
    {kSchemaTable, "ttti?"},
    {"change_parent", "ii"},
    {"change_head", "n"},
    {kIndexOfIds, "ti"},
}};
// The others are too plain to tell a page by.
constexpr std::size_t kTellingShapes = 4;

bool has_shape(const Cells& cells, std::string_view kinds) {
  constexpr std::string_view kLetters = "nirtb";  // in the order of a Cell's alternatives
  return cells.size() >= kinds.size() &&
         std::equal(kinds.begin(), kinds.end(), cells.begin(), [&](char kind, const Cell& cell) {
           return kind == '?' || kind == kLetters[cell.index()];
         });
}

bool fits(std::string_view table, const Record& record) {
  const auto shape = std::ranges::find(kJournalShapes, table, &Shape::table);
  return shape != kJournalShapes.end() && has_shape(record.cells, shape->kinds);
}

Key number_of(const Cell& cell) { return cell.integer() != nullptr ? *cell.integer() : 0; }

Text text_of(const Cell& cell) {
  if (cell.text() == nullptr) return std::nullopt;
  return is_utf8(*cell.text()) ? *cell.text() : printable(*cell.text());
}

// A stored row is its key, which is null there, the journalled columns, their folded twins and `added_in`. An
// older format has fewer of the journalled ones.
std::optional<Cells> journalled_cells(const Table& table, const Record& record) {
  const std::size_t others = 2 + table.count_folded();
  if (!record.rowid || record.cells.size() < others || record.cells.size() > others + table.columns.size())
    return std::nullopt;
  Cells cells(record.cells.begin() + 1, record.cells.end() - static_cast<std::ptrdiff_t>(others - 1));
  cells.resize(table.columns.size());
  return cells;
}

}  // namespace

Remains::Remains(const std::string& path, Tables& tables, Monitor& monitor)
    : file_(path), tables_(tables), monitor_(monitor), owners_(std::size_t{file_.count()} + 1) {
  claim_tree(1, std::string(kSchemaTable));
  for (const auto& [name, root] : find_roots()) claim_tree(root, name);
  for (const PageNumber page : file_.free_pages()) {
    if (page < owners_.size() && !owners_[page]) owners_[page] = "";
  }
  for (PageNumber page = 1; page <= file_.count(); ++page) {
    if (owners_[page]) continue;
    monitor_.progress("sorting pages", page, file_.count());
    owners_[page] = table_by_shape(file_.read(page, PageFile::Reading::records, false));
  }

  const auto is_of_journal = [](std::string_view table) {
    return table != "row_history" && std::ranges::count(kJournalShapes, table, &Shape::table) > 0;
  };
  each_record("reading the journal", is_of_journal, [&](std::string_view table, Record& record, Place place) {
    note_journal_record(table, record, place);
  });
  if (!is_whole("change_head")) heads_.clear();
  if (file_.application_id() != kApplicationId && changes_.empty())
    fail(ErrorCode::format, "nothing in it is of a stepstore store");
}

// From the pages of the schema. Those that its tree no longer leads to are known by their rows, and come
// second.
std::map<std::string, PageNumber> Remains::find_roots() {
  const auto declares = [](const Record& record) {
    return fits(kSchemaTable, record) &&
           (record.cells[0] == Cell("table") || record.cells[0] == Cell("index"));
  };
  std::map<std::string, PageNumber> roots;
  for (const bool claimed : {true, false}) {
    for (PageNumber page = 1; page <= file_.count(); ++page) {
      if (owners_[page].has_value() != claimed) continue;
      if (page % kPagesBetweenReports == 0) monitor_.progress("reading the schema", page, file_.count());
      for (const Record& record : file_.read(page, PageFile::Reading::records, claimed).records) {
        if (declares(record))
          roots.emplace(*record.cells[1].text(), static_cast<PageNumber>(number_of(record.cells[3])));
      }
    }
    if (roots.contains("change") && roots.contains("change_head") && is_whole(std::string(kSchemaTable)))
      break;
  }
  return roots;
}

bool Remains::is_whole(const std::string& table) const {
  const auto tree = trees_.find(table);
  return tree != trees_.end() && tree->second;
}

void Remains::claim_tree(PageNumber root, const std::string& table) {
  auto& [name, whole] = *trees_.emplace(table, true).first;
  for (std::vector<PageNumber> waiting{root}; !waiting.empty();) {
    const PageNumber number = waiting.back();
    waiting.pop_back();
    if (number == 0 || number >= owners_.size() || owners_[number]) {
      whole = false;
      continue;
    }
    if (number % kPagesBetweenReports == 0) monitor_.progress("sorting pages", 0, 0);
    owners_[number] = name;
    const Page page = file_.read(number, PageFile::Reading::children, true);
    waiting.insert(waiting.end(), page.children.begin(), page.children.end());
  }
}

// Empty unless exactly one table has room for all its rows.
std::string_view Remains::table_by_shape(const Page& page) {
  if (page.records.empty()) return "";
  for (const Shape& shape : std::span(kJournalShapes).first(kTellingShapes)) {
    if (std::ranges::all_of(page.records, [&](const Record& record) { return fits(shape.table, record); }))
      return shape.table;
  }
  std::vector<std::string_view> fitting;
  for (const std::string& name : Tables::names()) {
    const Table& table = tables_.get(name);
    const auto admits = [&](const Record& record) {
      return record.rowid && record.cells.size() == 2 + table.count_folded() + table.columns.size() &&
             tables_.admits(table, journalled_cells(table, record).value());
    };
    if (std::ranges::all_of(page.records, admits)) fitting.push_back(table.name);
  }
  return fitting.size() == 1 ? fitting.front() : "";
}

void Remains::each_record(std::string_view task, const std::function<bool(std::string_view)>& wants,
                          const std::function<void(std::string_view, Record&, Place)>& visit) {
  for (PageNumber number = 1; number <= file_.count(); ++number) {
    if (number % kPagesBetweenReports == 0) monitor_.progress(task, number, file_.count());
    const std::string_view table = owners_[number].value_or("");
    if (!wants(table)) continue;
    Page page = file_.read(number, PageFile::Reading::records, true);
    if (const auto tree = trees_.find(table); tree != trees_.end() && !page.whole) tree->second = false;
    for (std::size_t i = 0; i < page.records.size(); ++i) visit(table, page.records[i], {number, i});
  }
}

void Remains::note_journal_record(std::string_view table, const Record& record, Place place) {
  if (table == "change") return note_header(record);
  if (!fits(table, record)) return;
  const Cells& cells = record.cells;
  const auto named = [&](Key number) -> ChangeRemains& {
    ChangeRemains& change = changes_[number];
    ++change.witnesses;
    return change;
  };
  if (table == "change_block") {
    named(number_of(cells[0])).blocks.emplace(number_of(cells[1]), place);
  } else if (table == "source_block") {
    files_[*cells[0].text()].emplace(number_of(cells[1]), place);
  } else if (table == "change_parent") {
    named(number_of(cells[0])).parents.insert(number_of(cells[1]));
    named(number_of(cells[1]));
  } else if (table == "change_head" && record.rowid) {
    named(*record.rowid);
    heads_.insert(*record.rowid);
  } else if (table == kIndexOfIds) {
    named(number_of(cells[1])).ids.push_back(*cells[0].text());
  }
}

void Remains::note_header(const Record& record) {
  const Cells& cells = record.cells;
  if (!record.rowid || !has_shape(cells, "?t????????")) return;
  ChangeRemains& change = changes_[*record.rowid];
  ++change.witnesses;
  change.ids.push_back(*cells[1].text());
  change.depth = number_of(cells[2]);
  change.note = {text_of(cells[3]).value_or(""), std::clamp(number_of(cells[4]), kDawn + 1, kForever - 1),
                 text_of(cells[5]), text_of(cells[6]), text_of(cells[7])};
  change.lane = number_of(cells[8]);
  if (const auto* reach = std::get_if<Blob>(&cells[9])) change.reach = reach->bytes;
}

Frames Remains::file(const std::string& sha256) const {
  const auto found = files_.find(sha256);
  return found != files_.end() ? found->second : Frames();
}

std::string Remains::frame(Place place) {
  if (std::exchange(cached_number_, place.page) != place.page)
    cached_ = file_.read(place.page, PageFile::Reading::records, true);
  if (place.record >= cached_.records.size() || !has_shape(cached_.records[place.record].cells, "?ib"))
    fail(ErrorCode::io, "it changed while it was being read");
  return std::get<Blob>(cached_.records[place.record].cells[2]).bytes;
}

std::map<Key, std::vector<Operation>> Remains::traces_of(const std::set<Key>& changes) {
  // By change, row and step. A row's history says more than the row, which counts only where that is gone.
  constexpr Key kRowItself = 0;
  std::map<Key, std::map<RowRef, std::map<Key, Operation>>> found;
  const auto see_event = [&](const Cells& cells) {
    const Table* table = tables_.find(*cells[0].text());
    const Action action = action_named(*cells[4].text());
    if (table == nullptr || action > Action::keep || !changes.contains(number_of(cells[3]))) return;
    Operation operation{action,
                        table,
                        number_of(cells[1]),
                        {},
                        {},
                        static_cast<std::uint64_t>(number_of(cells[5])),
                        number_of(cells[7])};
    if (action != Action::erase) {
      const auto* after = std::get_if<Blob>(&cells[6]);
      try {
        operation.after = decode_cells(after != nullptr ? after->bytes : "");
      } catch (const Error&) {
        return;
      }
      operation.after.resize(table->columns.size());
    }
    // A withdrawal names a change by a number that is gone, so it is kept as the update that it amounts to.
    found[number_of(cells[3])][{table->name, operation.key}].emplace(number_of(cells[2]),
                                                                     std::move(operation));
  };
  const auto wants = [&](std::string_view table) {
    return table == "row_history" || tables_.find(table) != nullptr;
  };
  each_record("reading the tables", wants, [&](std::string_view name, Record& record, Place) {
    if (name == "row_history") return fits(name, record) ? see_event(record.cells) : void();
    const Table& table = tables_.get(name);
    const Key change = number_of(record.cells.back());
    std::optional<Cells> cells = changes.contains(change) ? journalled_cells(table, record) : std::nullopt;
    if (!cells || !record.rowid) return;
    found[change][{table.name, *record.rowid}][kRowItself] = {
        Action::insert, &table, *record.rowid, {}, std::move(*cells)};
  });

  std::map<Key, std::vector<Operation>> traces;
  for (auto& [change, rows] : found) {
    for (auto& [row, steps] : rows) {
      const auto is_insert = [](const auto& step) { return step.second.action == Action::insert; };
      if (std::ranges::count_if(steps, is_insert) > 1) steps.erase(kRowItself);
      for (auto& [step, operation] : steps) traces[change].push_back(std::move(operation));
    }
  }
  return traces;
}

}  // namespace stepstore::recovery
