#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/model/placement/layout.hpp"
#include "store/model/placement/violation.hpp"

// What the parts of `evaluate` share.
namespace stepstore::placement {

class Report {
 public:
  Report(const Board& board, Monitor& monitor) : board_(board), monitor_(monitor) {}

  // Keeps `violation` if the rule is or may be `broken`.
  void add(Violation violation, Verdict broken);
  // Call it for each small piece of work, so that the work can be cancelled.
  void tick();
  [[nodiscard]] std::size_t certain_count() const {
    return static_cast<std::size_t>(std::ranges::count(violations_, Status::violated, &Violation::status));
  }
  // In order, and with the board's waivers applied.
  std::vector<Violation> finish();

 private:
  const Board& board_;
  Monitor& monitor_;
  std::uint64_t ticks_ = 0;
  std::vector<Violation> violations_;
};

// Keep-out, keep-in, height, depth and clearance.
void check_restrictions(const Layout& layout, Report& report);
void check_spacing(const Layout& layout, Index requirement, Report& report);
void check_clash(const Layout& layout, const Ban& ban, Report& report);

}  // namespace stepstore::placement
