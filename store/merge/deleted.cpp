#include "store/merge/deleted.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/things.hpp"
#include "store/db/tables.hpp"
#include "store/db/wire.hpp"
#include "store/model/placement/tables.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxNamesOffered = 12;

struct TrailStep {
  std::string_view table;
  std::string_view column;
};
// From a key to a text. Each step but the last reads the key of the next row.
using Trail = std::vector<TrailStep>;

// How the things of a kind were called. A Naming cannot tell, since it reads the tables.
struct FormerNaming {
  std::string_view kind;
  std::string_view table;
  Trail id;
  Trail owner = {};
  // If given, only the rows whose `type` begins with `prefix` are of this kind.
  Trail type = {};
  std::string_view prefix = {};
};

const std::vector<FormerNaming>& former_namings() {
  static const std::vector<FormerNaming> all = [] {
    using namespace placement;
    const TrailStep id{"product", "id"};
    const TrailStep kind{"product", "kind"};
    const TrailStep product{"product_definition_formation", "of_product"};
    const TrailStep version{"product_definition", "formation"};
    const auto on_board = [&](std::string_view noun, std::string_view table) {
      return FormerNaming{noun, table, {{table, "id"}}, {{table, "board"}, version, product, id}};
    };
    FormerNaming area = on_board("area", kAspects);
    area.type = {{kAspects, "type"}};
    area.prefix = "mounting";
    constexpr std::string_view kSlots = "attachment_slot_on_product";
    return std::vector<FormerNaming>{
        {"part", "product", {id}, {{"product", "source"}, {"source", "name"}}, {kind}, "part"},
        {"unit", "product", {id}, {{"product_design_to_individual", "relating_product"}, id}, {kind}, "unit"},
        {"slot", kSlots, {product, id}, {{kSlots, "relating_product_definition"}, version, product, id}},
        {"location",
         "location",
         {{"location", "id"}},
         {{"applied_classification_assignment", "assigned_class"}, {"class", "name"}}},
        {"source", "source", {{"source", "name"}}},
        {"board", kBoards, {version, product, id}},
        on_board("component", kComponents),
        on_board("group", kGroups),
        on_board("requirement", kRequirements),
        area,
    };
  }();
  return all;
}

// Reads rows as they are, or else as they were when they were deleted.
class Remains {
 public:
  explicit Remains(Database& db) : db_(db), tables_(db) {}

  Text follow(const Trail& trail, Key key) {
    Cell cell = key;
    for (const TrailStep& step : trail) {
      if (cell.integer() == nullptr) return std::nullopt;
      const Table& table = tables_.get(step.table);
      const Cells cells = last_cells(table, *cell.integer());
      cell = cells.empty() ? Cell() : cells.at(table.column(step.column));
    }
    return cell.text() != nullptr ? Text(*cell.text()) : std::nullopt;
  }

 private:
  Cells last_cells(const Table& table, Key key) {
    if (std::optional<StoredRow> row = tables_.read(table, key)) return std::move(row->cells);
    const Text cells = db_.text(R"(
        SELECT cells FROM row_history CROSS JOIN change ON number = change
        WHERE table_name = ?1 AND row_key = ?2 AND cells IS NOT NULL ORDER BY depth DESC, id DESC, step DESC)",
                                {table.name, key});
    return decode_cells(cells.value_or(""));
  }

  Database& db_;
  Tables tables_;
};

// By their full names. A slot has a row for each version, and a name may have been used again.
std::map<std::string, std::vector<Key>> deleted_rows_called(Database& db, const FormerNaming& naming,
                                                            std::string_view name) {
  const std::string wanted = fold(name);
  Remains remains(db);
  std::map<std::string, std::vector<Key>> found;
  for (const Key key :
       db.keys("SELECT DISTINCT row_key FROM row_history WHERE table_name = ?1 AND action = 'delete'",
               {naming.table})) {
    const std::string id = remains.follow(naming.id, key).value_or("");
    if (!wanted.ends_with(fold(id)) || is_present(db, {naming.table, key})) continue;
    if (!remains.follow(naming.type, key).value_or("").starts_with(naming.prefix)) continue;
    const Text owner = remains.follow(naming.owner, key);
    const std::string full = owner ? *owner + '/' + id : id;
    if (fold(id) == wanted || fold(full) == wanted) found[full].push_back(key);
  }
  if (const auto exact = found.find(std::string(name)); exact != found.end()) return {*exact};
  return found;
}

// Those that wrote a row with the key or one that went with it, or a row that referred to either.
constexpr std::string_view kTrailOfDeleted = R"(
    WITH piece (key) AS (SELECT ?1 UNION SELECT row_key FROM row_history
                         WHERE deleted_with = ?1 AND deleted_with != row_key)
    SELECT change FROM piece CROSS JOIN sqlite_schema AS t CROSS JOIN row_history
    WHERE t.type = 'table' AND table_name = t.name AND row_key = piece.key
    UNION SELECT change FROM piece CROSS JOIN row_mention ON row_key = piece.key)";

}  // namespace

std::vector<Key> changes_of_deleted(Database& db, std::string_view kind, std::string_view name) {
  const auto naming = std::ranges::find(former_namings(), kind, &FormerNaming::kind);
  if (naming == former_namings().end()) return {};
  const std::map<std::string, std::vector<Key>> found = deleted_rows_called(db, *naming, name);
  if (found.empty()) return {};
  if (found.size() > 1) {
    std::vector<std::string> names;
    for (const auto& [full, keys] : found) {
      if (names.size() < kMaxNamesOffered) names.push_back(quote_name(full));
    }
    if (found.size() > names.size())
      names.push_back(fmt::format("one of {} more", found.size() - names.size()));
    throw Error(
        ErrorCode::name,
        fmt::format("{} names {}", quote(name), counted(found.size(), fmt::format("deleted {}", kind))),
        "write " + alternatives(names));
  }
  std::set<Key> changes;
  for (const Key key : found.begin()->second) {
    for (const Key change : db.keys(kTrailOfDeleted, {key})) changes.insert(change);
  }
  return {changes.begin(), changes.end()};
}

}  // namespace stepstore
