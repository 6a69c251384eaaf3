#include "exchange/tables/heights.hpp"

#include <array>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "exchange/tables/load.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/outline.hpp"
#include "store/model/placement/tables.hpp"

namespace stepstore::imports {
namespace height_rows {

enum : std::size_t { kPart, kPackage, kHeight, kBoard };
constexpr auto kFields = std::to_array<sheet::Field>({
    {"part"},
    {"package"},
    {.name = "height", .type = sheet::Field::Type::length, .need = sheet::Field::Need::value, .unit = "mm"},
    {"board"},
});

// The board or 0, and the folded part and package, either of which may be empty.
using Design = std::tuple<Key, std::string, std::string>;

struct Height {
  double millimetres = 0;
  RowNumber row = 0;
  std::string design;  // as the row has it
  bool is_used = false;
};
using Heights = std::map<Design, Height>;

void read_row(Load& load, Heights& heights) {
  const std::string part = load.text(kPart).value_or("");
  const std::string package = load.text(kPackage).value_or("");
  if (part.empty() && package.empty()) fail(ErrorCode::invalid, "it names no part and no package");
  const double height = load.table.quantity(kHeight)->in("mm", "height");
  if (height < 0 || height > placement::kLongestLength)
    fail(ErrorCode::invalid, "a height is from 0 to 100 m");
  const Text board = load.text(kBoard);
  const Design design{board ? resolve_name(load.db, placement::board_naming(), *board) : 0, fold(part),
                      fold(package)};
  const Height& known =
      heights.try_emplace(design, Height{height, load.table.row(), part.empty() ? package : part})
          .first->second;
  if (known.millimetres != height)
    fail(ErrorCode::invalid, "{} gives it another height", load.table.row_name(known.row));
}

// The row that says most about it. KiCad's packages are LIBRARY:NAME, and the name alone will do.
Height* height_for(Heights& heights, Key board, const std::string& part, const std::string& package) {
  const std::string name = package.substr(package.find(':') + 1);
  const std::array<std::pair<std::string_view, std::string_view>, 5> ways{
      {{part, package}, {part, name}, {part, ""}, {"", package}, {"", name}}};
  for (const auto& [by_part, by_package] : ways) {
    for (const Key by_board : {board, Key{0}}) {
      const auto found = heights.find(Design(by_board, by_part, by_package));
      if (found != heights.end()) return &found->second;
    }
  }
  return nullptr;
}

void load_heights(Load& load) {
  Heights heights;
  while (load.next_row()) load.for_row(load.table.row(), {}, [&] { read_row(load, heights); });

  std::vector<std::pair<Key, double>> given;
  for (Rows rows = load.db.query(R"(
           SELECT c.key, c.board, p.id, c.package FROM assembly_component AS c
           LEFT JOIN product_definition AS d ON d.key = c.derived_from
           LEFT JOIN product_definition_formation AS v ON v.key = d.formation
           LEFT JOIN product AS p ON p.key = v.of_product)");
       rows.next();) {
    Height* height = height_for(heights, rows.integer(1), fold(rows.text(2)), fold(rows.text(3)));
    if (height == nullptr) continue;
    height->is_used = true;
    given.emplace_back(rows.integer(0), height->millimetres);
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    load.advance("setting heights", i, given.size());
    if (load.writer.update(placement::kComponents, given[i].first, {{"height", given[i].second}}))
      load.count("updated", "component");
  }
  for (const auto& [design, height] : heights) {
    if (!height.is_used)
      load.remark("unused", fmt::format("row {}: no component takes the height of {}", height.row,
                                        quote(height.design)));
  }
  Rows lacking = load.db.query("SELECT count(*), min(id) FROM assembly_component WHERE height IS NULL");
  if (lacking.next() && lacking.integer(0) > 0) {
    load.remark("lacking", fmt::format("there is still no height for {} (first: {})",
                                       counted(static_cast<std::size_t>(lacking.integer(0)), "component"),
                                       quote_name(lacking.text(1))));
  }
}

}  // namespace height_rows

Subject heights() { return {"heights", height_rows::kFields, height_rows::load_heights}; }

}  // namespace stepstore::imports
