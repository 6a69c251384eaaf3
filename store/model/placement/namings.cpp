#include "store/model/placement/namings.hpp"

#include <fmt/format.h>

#include "store/base/text.hpp"
#include "store/model/placement/tables.hpp"
#include "store/model/products/module.hpp"
#include "store/model/sources/module.hpp"

namespace stepstore::placement {
namespace {

// Owns the SQL of a naming for the rows of `table` that are on a board.
class OnBoard {
 public:
  OnBoard(std::string_view noun, std::string_view table)
      : all_(fmt::format("SELECT n.key, n.id FROM {} AS n WHERE +n.board IS NOT NULL", table)),
        id_of_(fmt::format("SELECT id FROM {} WHERE key = ?1", table)),
        members_(fmt::format("SELECT n.key, n.id FROM {} AS n WHERE n.board = ?2", table)),
        owner_of_(fmt::format("SELECT board FROM {} WHERE key = ?1", table)),
        naming_{noun,
                all_,
                id_of_,
                Naming::Match::id,
                {{&board_naming(), members_, owner_of_}},
                table,
                "board IS NOT NULL"} {}
  OnBoard(const OnBoard&) = delete;
  OnBoard& operator=(const OnBoard&) = delete;

  [[nodiscard]] const Naming& naming() const { return naming_; }

 private:
  std::string all_, id_of_, members_, owner_of_;
  Naming naming_;
};

constexpr std::string_view kAllBoards = R"(
  SELECT b.key, n.id FROM assembly_module_design_view AS b CROSS JOIN product_definition AS d USING (key)
  CROSS JOIN product_definition_formation AS v ON v.key = d.formation
  CROSS JOIN product AS n ON n.key = v.of_product WHERE true)";

// Of the product that the view ?1 belongs to.
std::string product_column(std::string_view column) {
  return fmt::format(R"(SELECT p.{} FROM product_definition AS d
                        CROSS JOIN product_definition_formation AS v ON v.key = d.formation
                        CROSS JOIN product AS p ON p.key = v.of_product WHERE d.key = ?1)",
                     column);
}

}  // namespace

const Naming& board_naming() {
  static const std::string id_of = product_column("id");
  static const std::string source_of = product_column("source");
  static const std::string of_source = fmt::format("{} AND n.source = ?2", kAllBoards);
  static const Naming naming{.noun = "board",
                             .all = kAllBoards,
                             .id_of = id_of,
                             .owners = {{&source_naming(), of_source, source_of}},
                             .table = kBoards};
  return naming;
}

std::string board_name(Database& db, Key board) {
  const std::string id = db.text(board_naming().id_of, {board}).value_or("");
  return match_name(db, board_naming(), id).keys.size() > 1 ? unique_name(db, board_naming(), board)
                                                            : quote_name(id);
}

const Naming& component_naming() {
  static const OnBoard rows("component", kComponents);
  return rows.naming();
}

const Naming& feature_naming() {
  static const Naming naming{
      "feature",
      "SELECT n.key, n.id FROM shape_aspect AS n WHERE n.board IS NULL",
      "SELECT id FROM shape_aspect WHERE key = ?1",
      Naming::Match::id,
      {{&component_naming(), "SELECT n.key, n.id FROM shape_aspect AS n WHERE n.component = ?2",
        "SELECT component FROM shape_aspect WHERE key = ?1"},
       {&part_naming(),
        R"(SELECT n.key, n.id
           FROM product_definition_formation AS v CROSS JOIN product_definition AS d ON d.formation = v.key
           CROSS JOIN shape_aspect AS n ON n.part_view = d.key WHERE v.of_product = ?2)",
        R"(SELECT v.of_product FROM shape_aspect AS f CROSS JOIN product_definition AS d ON d.key = f.part_view
           CROSS JOIN product_definition_formation AS v ON v.key = d.formation WHERE f.key = ?1)"}},
      kAspects,
      "board IS NULL"};
  return naming;
}

const Naming& area_naming() {
  static const OnBoard rows("area", kAspects);
  return rows.naming();
}

const Naming& obstacle_naming() {
  static const OnBoard rows("obstacle", kObstacles);
  return rows.naming();
}

const Naming& group_naming() {
  static const OnBoard rows("group", kGroups);
  return rows.naming();
}

const Naming& requirement_naming() {
  static const OnBoard rows("requirement", kRequirements);
  return rows.naming();
}

}  // namespace stepstore::placement
