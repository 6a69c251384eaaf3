#pragma once

#include <cstddef>
#include <string>

#include "bench/harness.hpp"

// The fleet log. For 1,000,000 stays it has 100,000 slots, S0 to S9 on each of the hosts H0 to H9999 of the
// part "aircraft", and the 200,000 units U0 to U199999 of 20 parts in the category "engine". In each of ten
// rounds, one a year from 2010, a random half of the units is dealt out to the slots. The last stays are
// open. Rows come in order of time, as a real log's do.
namespace stepstore::bench {

inline constexpr std::size_t kFleetStays = 1'000'000;

// Each is made once for a directory, and then found there.
std::string fleet_log(const Setting& setting, std::size_t stays);
std::string fleet_store(const Setting& setting, std::size_t stays);
// The log as one table of sqlite3, with two indexes.
std::string flat_store(const Setting& setting, std::size_t stays);
// The hours of half the hosts, at each quarter from 2010 to 2020.
std::string fleet_readings(const Setting& setting, std::size_t stays);
// A fresh copy of the store with those readings, and with a task on each part of the engines.
std::string metered_store(const Setting& setting, std::size_t stays);

// Each makes its store anew.
ProcessCost import_fleet_log(const Setting& setting, std::size_t stays);
ProcessCost load_flat_table(const Setting& setting, std::size_t stays);
// The median of all the imports that this directory has seen.
double fleet_import_seconds(const Setting& setting, std::size_t stays);

}  // namespace stepstore::bench
