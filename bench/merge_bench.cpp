// A tablet and an office start from the same store. The tablet makes 1,000 changes all over the fleet and the
// office 100, some of which collide; then the office merges.
#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>

#include "bench/fleet.hpp"
#include "store/base/text.hpp"
#include "store/connection.hpp"
#include "store/model/products/stays.hpp"
#include "store/model/products/units.hpp"

namespace stepstore::bench {
namespace {

constexpr std::size_t kTabletChanges = 1000;
constexpr std::size_t kOfficeChanges = 100;

// Swaps, one change each: a unit comes out of its slot, and in the next change a new one goes in.
void work(const std::string& path, std::size_t changes, std::string_view author) {
  Monitor monitor;
  Connection store(
      path,
      {.author = std::string(author), .on_open = [](Database& db) { db.run("PRAGMA synchronous = OFF"); }},
      monitor);
  const Millis today = parse_instant("2021-01-01").value() + static_cast<Millis>(changes);
  // Keys are hashes, so to order by them scatters the slots.
  for (const Key key :
       store.db().keys(R"(SELECT key FROM product_in_attachment_slot WHERE effectivity_end_date IS NULL
                          ORDER BY related_product_definition LIMIT ?1)",
                       {changes / 2})) {
    const Stay old = read_stay(store.db(), key);
    store.write("remove", {}, [&](Writer& writer) { remove_unit(writer, old.unit, today, "worn"); });
    store.write("install", {}, [&](Writer& writer) {
      install(writer, {add_unit(writer, {}, {fmt::format("{}-{}", author, key)}), old.slot, {today}});
    });
  }
}

std::int64_t count(const std::string& store, std::string_view table) {
  return Database(store, {}).integer(fmt::format("SELECT count(*) FROM {}", table)).value();
}

}  // namespace

void run(const Setting& setting) {
  const std::size_t stays = setting.scaled(kFleetStays);
  const std::string fleet = fleet_store(setting, stays);
  const std::string tablet = setting.copy(fleet, "merge-tablet.db");
  const std::string office = setting.copy(fleet, "merge-office.db");
  work(tablet, kTabletChanges, "tablet");
  work(office, kOfficeChanges, "office");
  const std::string file = setting.fresh_path("merge-day.changes");
  run_process({program(), tablet, fmt::format("export changes to {} for {}", quote(file), quote(office))});

  for (const std::string& peer : {file, tablet}) {
    const std::string target = setting.copy(office, "merge-target.db");
    const ProcessCost cost = run_process({program(), target, "merge " + quote(peer)});
    const auto merged = count(target, "change") - count(office, "change");
    if (merged != kTabletChanges) throw std::runtime_error(fmt::format("merged {} changes", merged));
    report_at_most(fmt::format("merge 1,000 changes from a {} into {} stays",
                               peer == file ? "change file" : "store", stays),
                   cost.seconds, 1, "s",
                   fmt::format("whole process; {:.2f} MB to read from, {} conflicts", file_megabytes(peer),
                               count(target, "conflict")));
  }
  for (const std::string& path : {tablet, office, setting.path("merge-target.db")})
    std::filesystem::remove(path);
}

}  // namespace stepstore::bench
