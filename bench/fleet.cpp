#include "bench/fleet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"

namespace stepstore::bench {
namespace {

constexpr std::size_t kRounds = 10;
constexpr std::size_t kSlotsPerHost = 10;
constexpr std::size_t kParts = 20;

void write_log(const std::string& path, std::size_t stays) {
  const std::size_t slots = stays / kRounds;
  std::mt19937_64 random(1250);
  std::vector<std::size_t> units(2 * slots);
  std::vector<std::size_t> order(slots);
  std::iota(units.begin(), units.end(), 0);
  std::iota(order.begin(), order.end(), 0);

  OutputFile log(path, Overwrite::yes);
  log.write("unit,part,host,slot,from,to\n");
  for (std::size_t round = 0; round < kRounds; ++round) {
    std::ranges::shuffle(units, random);
    std::ranges::shuffle(order, random);
    const Period year = parse_calendar_period(std::to_string(2010 + round)).value();
    for (std::size_t i = 0; i < slots; ++i) {
      const Millis from = year.start + static_cast<Millis>(i * 30 * 86'400 / slots) * 1000;
      const Millis to = year.end - static_cast<Millis>(random() % (30 * 86'400)) * 1000;
      log.write(fmt::format("U{},P{},H{},S{},{},{}\n", units[i], units[i] % kParts, order[i] / kSlotsPerHost,
                            order[i] % kSlotsPerHost, format_instant(from),
                            round + 1 < kRounds ? format_instant(to) : ""));
    }
  }
  log.commit();
}

}  // namespace

std::string fleet_log(const Setting& setting, std::size_t stays) {
  std::string path = setting.path(fmt::format("fleet-{}.csv", stays));
  if (!file_exists(path)) write_log(path, stays);
  return path;
}

std::string fleet_store_path(const Setting& setting, std::size_t stays) {
  return setting.path(fmt::format("fleet-{}.db", stays));
}

std::string fleet_import_statement(const std::string& log) {
  return fmt::format(R"(import installations from {} with host_part = "aircraft", category = "engine")",
                     quote(log));
}

std::string fleet_store(const Setting& setting, std::size_t stays) {
  std::string path = fleet_store_path(setting, stays);
  if (!file_exists(path)) run_process({program(), path, fleet_import_statement(fleet_log(setting, stays))});
  return path;
}

}  // namespace stepstore::bench
