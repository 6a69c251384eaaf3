#include "store/model/placement/bans.hpp"

#include <algorithm>
#include <string>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/report.hpp"
#include "store/model/placement/requirements.hpp"

namespace stepstore::placement {
namespace {

Key ban_key(Key board, Clash clash) { return make_key({"ban", board, word_for(clash)}); }

bool is_forbidden(Database& db, Key board, Clash clash) {
  return db.exists("SELECT 1 FROM clash_ban WHERE key = ?1", {ban_key(board, clash)});
}

// As "3 violations", or empty if there would be none.
std::string would_find(const Layout& layout, Clash clash, Monitor& monitor) {
  Report report(layout.board(), monitor);
  try {
    check_clash(layout, {clash, 0}, report);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::limit) throw;
    return fmt::format("more than {} violations", kMaxViolations);
  }
  const std::size_t count = report.certain_count();
  return count == 0 ? "" : counted(count, "violation");
}

}  // namespace

bool forbid(Writer& writer, Key board, Clash clash, std::optional<Key> requirement) {
  const Key key = ban_key(board, clash);
  if (is_forbidden(writer.db(), board, clash))
    return requirement && writer.update(kBans, key, {{"requirement", requirement}});
  if (!requirement) requirement = implied_requirement(writer, board, word_for(clash));
  return writer.ensure(kBans, key,
                       {{"board", board}, {"rule", word_for(clash)}, {"requirement", requirement}});
}

bool allow(Writer& writer, Key board, Clash clash) {
  if (!is_forbidden(writer.db(), board, clash)) return false;
  writer.erase({kBans, ban_key(board, clash)});
  return true;
}

void point_out_clashes(const Board& board, Monitor& monitor) {
  const Layout layout(board);
  for (const Clash clash : {Clash::overlap, Clash::overhang}) {
    const std::string found =
        std::ranges::count(board.bans, clash, &Ban::clash) > 0 ? "" : would_find(layout, clash, monitor);
    if (found.empty()) continue;
    monitor.notice(fmt::format("the rule {0} is off, and would find {1}; to turn it on: forbid {0} on {2}",
                               word_for(clash), found, name_of(board)));
  }
}

}  // namespace stepstore::placement
