#include "bench/fleet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <iterator>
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

void write_readings(const std::string& path, std::size_t hosts) {
  std::mt19937_64 random(239);
  std::vector<std::uint64_t> hours(hosts);
  OutputFile file(path, Overwrite::yes);
  file.write("unit,meter,value,at\n");
  for (std::size_t quarter = 0; quarter <= 4 * kRounds; ++quarter) {
    for (std::size_t host = 0; host < hosts; ++host) {
      file.write(fmt::format("H{},hours,{},{}-{:02}-01T00:00:00Z\n", host, hours[host], 2010 + quarter / 4,
                             1 + quarter % 4 * 3));
      hours[host] += 500 + random() % 400;
    }
  }
  file.commit();
}

std::string name_of(std::string_view stem, std::size_t stays, std::string_view suffix) {
  return fmt::format("{}-{}.{}", stem, stays, suffix);
}

}  // namespace

std::string fleet_log(const Setting& setting, std::size_t stays) {
  std::string path = setting.path(name_of("fleet", stays, "csv"));
  if (!file_exists(path)) write_log(path, stays);
  return path;
}

std::string fleet_readings(const Setting& setting, std::size_t stays) {
  std::string path = setting.path(name_of("readings", stays, "csv"));
  if (!file_exists(path)) write_readings(path, stays / kRounds / kSlotsPerHost / 2);
  return path;
}

ProcessCost import_fleet_log(const Setting& setting, std::size_t stays) {
  const ProcessCost cost = run_process(
      {program(), setting.fresh_path(name_of("fleet", stays, "db")),
       fmt::format(R"(import installations from {} with host_part = "aircraft", category = "engine")",
                   quote(fleet_log(setting, stays)))});
  std::ofstream(setting.path(name_of("imports", stays, "txt")), std::ios::app) << cost.seconds << '\n';
  return cost;
}

double fleet_import_seconds(const Setting& setting, std::size_t stays) {
  fleet_store(setting, stays);
  std::ifstream times(setting.path(name_of("imports", stays, "txt")));
  return median({std::istream_iterator<double>(times), std::istream_iterator<double>()});
}

ProcessCost load_flat_table(const Setting& setting, std::size_t stays) {
  return run_process({"sqlite3", setting.fresh_path(name_of("flat", stays, "db")),
                      "PRAGMA cache_size = -65536",
                      fmt::format(".import --csv {} log", quote(fleet_log(setting, stays))),
                      R"(CREATE INDEX by_slot ON log (host, slot, "from"))",
                      R"(CREATE INDEX by_unit ON log (unit, "from"))"});
}

std::string fleet_store(const Setting& setting, std::size_t stays) {
  std::string path = setting.path(name_of("fleet", stays, "db"));
  if (!file_exists(path)) import_fleet_log(setting, stays);
  return path;
}

std::string flat_store(const Setting& setting, std::size_t stays) {
  std::string path = setting.path(name_of("flat", stays, "db"));
  if (!file_exists(path)) load_flat_table(setting, stays);
  return path;
}

std::string metered_store(const Setting& setting, std::size_t stays) {
  std::string path = setting.copy(fleet_store(setting, stays), "metered.db");
  std::string script = "import readings from " + quote(fleet_readings(setting, stays));
  for (std::size_t part = 0; part < kParts; ++part)
    script += fmt::format("; add task OVERHAUL on part P{} with hours = 8000, days = 3650", part);
  run_process({program(), path, script});
  return path;
}

}  // namespace stepstore::bench
