// A search by distance among a million places.
#include <fmt/format.h>

#include <random>

#include "bench/fleet.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::bench {

// The places cover a band of the Earth that is as large as 10,000 circles of 50 km.
void run(const Setting& setting) {
  constexpr int kSearches = 500;
  const std::size_t places = setting.scaled(1'000'000);
  std::mt19937_64 random(1276);
  std::uniform_real_distribution<double> latitude(-8.86, 8.86);
  std::uniform_real_distribution<double> longitude(-180 * setting.scale, 180 * setting.scale);

  OutputFile list(setting.path("places.csv"), Overwrite::yes);
  list.write("id,latitude,longitude\n");
  for (std::size_t i = 0; i < places; ++i)
    list.write(fmt::format("P{},{:.6f},{:.6f}\n", i, latitude(random), longitude(random)));
  list.commit();
  const std::string path = setting.fresh_path("places.db");
  const ProcessCost import =
      run_process({program(), path, "import locations from " + quote(setting.path("places.csv"))});

  report_at_most(fmt::format("Import of {} places, against the fleet log's", places),
                 import.seconds / fleet_import_seconds(setting, setting.scaled(kFleetStays)), 2, "×",
                 fmt::format("{} and {:.0f} MB", duration(import.seconds), import.peak_megabytes));

  Store store(path);
  std::size_t found = 0;
  const double time = median_seconds(kSearches, [&] {
    for (Result rows = store.execute(fmt::format("locations within 50 km of point({:.4f}, {:.4f})",
                                                 latitude(random), longitude(random)));
         rows.next();)
      ++found;
  });
  report_at_most(fmt::format("Within 50 km, among {} places", places), time * 1e3, 5, "ms",
                 fmt::format("{} found on average", found / kSearches));
}

}  // namespace stepstore::bench
