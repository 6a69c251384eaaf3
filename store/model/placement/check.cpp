#include "store/model/placement/check.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::placement {
namespace {

void check_board(const Board& board, Monitor& monitor, Findings& findings) {
  for (const Violation& violation : evaluate(board, monitor)) {
    if (violation.status == Status::waived) continue;
    findings.push_back({std::string(word_for(violation.rule)),
                        fmt::format("board {}: {}", quote_name(board.id), describe(board, violation))});
  }
}

}  // namespace

void check_boards(Database& db, Monitor& monitor, Findings& findings) {
  for (const Key board : all_boards(db)) {
    try {
      check_board(load_board(db, board).value_or(Board{}), monitor, findings);
    } catch (const Error& error) {
      // One board that cannot be evaluated must not hide what else is wrong with the store.
      if (error.code() != ErrorCode::limit && error.code() != ErrorCode::format) throw;
      findings.push_back({"board", error.what()});
    }
  }
}

}  // namespace stepstore::placement
