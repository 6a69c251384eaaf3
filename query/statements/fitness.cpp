#include "query/statements/fitness.hpp"

#include <string>
#include <vector>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/maintenance/deadlines.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/products/nesting.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxFaultsNamed = 5;

}  // namespace

void note_unfitness(Call& call, Key unit, Millis at) {
  Database& db = call.db();
  if (!db.exists("SELECT 1 FROM action_property UNION ALL SELECT 1 FROM state_observed")) return;
  QuietMonitor quiet(call.monitor());
  Deadlines deadlines(db, quiet);
  std::vector<std::string> faults;
  for (const Key each : unit_and_contents(db, unit, at)) {
    const auto subject = [&] {
      const std::string outer = describe_row(db, {"product", unit});
      return each == unit ? outer
                          : fmt::format("{} holds {}, which", outer, describe_row(db, {"product", each}));
    };
    if (const Text status = status_at(db, each, at); each != unit && status && bars_installation(*status))
      faults.push_back(fmt::format("{} is {}", subject(), *status));
    for (const Deadline& deadline : deadlines.of_unit(each)) {
      const double remaining = deadlines.standing(deadline, at).remaining.value_or(0);
      if (remaining >= 0) continue;
      faults.push_back(fmt::format("{} is overdue for {}, by {:.6g} {}", subject(),
                                   describe_row(db, {kTasks, deadline.interval->task}), -remaining,
                                   deadline.interval->meter));
    }
  }
  if (faults.size() > kMaxFaultsNamed) {
    faults[kMaxFaultsNamed - 1] =
        fmt::format("and {} more; ask for the deadlines within it", faults.size() - kMaxFaultsNamed + 1);
    faults.resize(kMaxFaultsNamed);
  }
  for (std::string& fault : faults) call.report(std::move(fault));
}

}  // namespace stepstore
