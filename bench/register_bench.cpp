// The memory that `keep columns` takes, for a register of ten columns.
#include <fmt/format.h>

#include <random>

#include "bench/harness.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::bench {

// Two columns are fields, and the other eight become properties of every type.
void run(const Setting& setting) {
  const std::size_t units = setting.scaled(1'000'000);
  std::mt19937_64 random(15);
  OutputFile list(setting.path("register.csv"), Overwrite::yes);
  list.write("id,part,Asset Tag,Supplier,Order No,Cost,Bought,Warranty End,Leased,Remark\n");
  for (std::size_t i = 0; i < units; ++i) {
    const std::uint64_t dice = random();
    const std::string day = fmt::format("{:02}-{:02}", 1 + dice % 12, 1 + dice % 27);
    list.write(
        fmt::format("U{},P{},T{:016x},Supplier {},{:07},{}.{:02},{}-{},{}-{},{},Checked on arrival {}\n", i,
                    i % 20, dice, dice % 500, dice % 999'983, dice % 90'001, dice % 97, 2010 + dice % 13, day,
                    2015 + dice % 13, day, dice % 7 == 0, dice % 10'007));
  }
  list.commit();
  const std::string path = setting.fresh_path("register.db");
  const ProcessCost import =
      run_process({program(), path,
                   fmt::format("import units from {} keep columns", quote(setting.path("register.csv")))});
  report_at_most(fmt::format("Memory of keep columns, on {} rows of ten columns", units),
                 import.peak_megabytes, 300, "MB",
                 fmt::format("{}; a store of {:.0f} MB", duration(import.seconds), file_megabytes(path)));
}

}  // namespace stepstore::bench
