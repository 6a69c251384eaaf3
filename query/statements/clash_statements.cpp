#include "query/sql/answer.hpp"
#include "query/statements/board_statements.hpp"
#include "query/words/board_fields.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/bans.hpp"
#include "store/model/placement/check.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore {
namespace {

using namespace placement;

std::optional<Key> requirement_for_ban(Call& call, Key board, Clash clash) {
  const Assignments fields = call.fields();
  if (!fields.has("requirement")) return std::nullopt;
  const std::vector<Key> requirements = requirements_from(call.writer(), fields, board, word_for(clash));
  if (requirements.size() != 1)
    fail_at(fields.term("requirement")->span, ErrorCode::invalid, "a rule is traced to one requirement");
  return requirements.front();
}

// A store of format 1 passed over the holes and other outlines of an IDF file, and the rules would then miss
// them.
bool lacks_obstacles_of_its_file(Call& call, Key board) {
  const auto source = call.db().integer(R"(
      SELECT s.key FROM product AS p CROSS JOIN source AS s ON s.key = p.source
      WHERE p.key = ?1 AND s.schema = 'IDF board'
        AND NOT EXISTS (SELECT 1 FROM board_obstacle WHERE board = ?1 AND of_layout)
        AND NOT EXISTS (SELECT 1 FROM shape_aspect CROSS JOIN layout_area USING (key) WHERE board = ?1))",
                                        {board});
  if (!source) return false;
  std::string text;
  read_source(call.db(), *source, call.monitor(),
              [&](std::string_view bytes) { text += ascii_upper(bytes); });
  return text.find(".DRILLED_HOLES") != std::string::npos || text.find(".OTHER_OUTLINE") != std::string::npos;
}

void forbid_or_allow(Call& call) {
  const Clash clash = call.has("overlap") ? Clash::overlap : Clash::overhang;
  const bool forbidding = call.has("forbid");
  for (const Key board : call.things("board")) {
    if (forbidding && lacks_obstacles_of_its_file(call, board)) {
      call.report(fmt::format(
          R"(board {0} has none of its file's holes and other outlines; to read them: import "FILE" with board = {0})",
          board_name(call.db(), board)));
    }
    if (forbidding ? forbid(call.writer(), board, clash, requirement_for_ban(call, board, clash))
                   : allow(call.writer(), board, clash))
      continue;
    call.report(fmt::format("{} was {} already on board {}", word_for(clash),
                            forbidding ? "forbidden" : "allowed", board_name(call.db(), board)));
  }
}

void add_obstacle_statement(Call& call) {
  const Assignments fields = call.fields();
  const bool is_hole = call.has("hole");
  const Obstacle obstacle{.type = is_hole ? ObstacleType::hole : ObstacleType::body,
                          .id = new_id(call, "obstacle"),
                          .side = is_hole ? Side::both : side_from(fields, true).value_or(Side::top),
                          .outline = outline_from(fields),
                          .height = fields.number("height", "mm"),
                          .is_of_layout = false};
  if (obstacle.outline.empty()) fail(ErrorCode::invalid, "outline must be given");
  unless_twin(call,
              {kObstacles, ensure_obstacle(call.writer(), call.thing("board"), obstacle, std::nullopt)});
}

Answer check_boards_statement(Call& call) {
  Findings findings;
  const std::vector<Key> boards = call.things("board");
  // A gate that looks at nothing must not pass.
  if (boards.empty()) fail_at(call.span("board"), ErrorCode::invalid, "there is no such board to check");
  for (const Key board : boards) call.report(check_board(call.db(), board, call.monitor(), findings));
  std::vector<Row> rows;
  rows.reserve(findings.size());
  for (Finding& finding : findings) rows.push_back({std::move(finding.rule), std::move(finding.message)});
  return answer_of(Shape::findings, {{"rule", Type::text}, {"message", Type::text}}, std::move(rows));
}

}  // namespace

std::vector<StatementForm> clash_statements() {
  return {
      {"forbid (overlap | overhang) on <board> [with <fields>]",
       Effect::writes,
       forbid_or_allow,
       "demands that components keep clear of each other, or of the board's edge and holes",
       R"(add board B1; forbid overlap on B1; forbid overhang on B1 with requirement = "FIT-1")",
       {"requirement"}},
      {"allow (overlap | overhang) on <board>", Effect::writes, forbid_or_allow, "turns that rule off again",
       "add board B1; forbid overlap on B1; allow overlap on B1"},
      {"add obstacle <id:name> on <board> with <fields>",
       Effect::writes,
       add_obstacle_statement,
       "marks a body, such as a heat sink, that no component may overlap",
       "add board B1; add obstacle SINK on B1 with outline = rect(0, 0, 20, 20), height = 8 mm",
       {"outline", "side", "height"}},
      {"add hole <id:name> on <board> with <fields>",
       Effect::writes,
       add_obstacle_statement,
       "marks a drilled hole that no component may overhang",
       "add board B1; add hole M1 on B1 with outline = circle(5, 5, 1.6)",
       {"outline"}},
      {"check <board>", Effect::reads, check_boards_statement,
       "lists one board's violations, and counts the components that it could not check",
       "add board B1; check board B1"},
  };
}

}  // namespace stepstore
