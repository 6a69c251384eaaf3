#include "query/words/meters.hpp"

#include <fmt/format.h>

#include "store/base/time.hpp"

namespace stepstore {

// `around` climbs from the unit through its hosts, and stops at one that has the meter. A meter is linear
// between readings, so each pair of neighbours adds its rise times the share of its period that counts.
std::string used_sql(std::string_view unit, std::string_view since, std::string_view until) {
  return fmt::format(R"((
    WITH RECURSIVE around (unit, start, finish) AS (SELECT {unit}, {since}, {until}
      UNION SELECT slot.relating_product_definition, max(start, coalesce(s.effectivity_start_date, {dawn})),
                   min(finish, coalesce(s.effectivity_end_date, {forever}))
      FROM around CROSS JOIN product_in_attachment_slot AS s CROSS JOIN attachment_slot_on_product AS slot
      WHERE s.related_product_definition = unit AND s.realized AND slot.key = s.relating_product_definition
        AND start < finish
        AND NOT EXISTS (SELECT 1 FROM meter_reading WHERE definition = unit AND meter = {{argument}}))
    SELECT total((b.value - a.value) * (min(finish, b.reading_date) - max(start, a.reading_date))
                 / (b.reading_date - a.reading_date))
    FROM around CROSS JOIN meter_reading AS a CROSS JOIN meter_reading AS b
    WHERE start < finish AND a.definition = unit AND a.meter = {{argument}} AND a.reading_date < finish
      AND a.reading_date >= coalesce((SELECT max(reading_date) FROM meter_reading
        WHERE definition = unit AND meter = {{argument}} AND reading_date <= start), {dawn})
      AND b.key = (SELECT key FROM meter_reading
        WHERE definition = unit AND meter = {{argument}} AND reading_date > a.reading_date
        ORDER BY reading_date LIMIT 1)))",
                     fmt::arg("unit", unit), fmt::arg("since", since), fmt::arg("until", until),
                     fmt::arg("dawn", kDawn), fmt::arg("forever", kForever));
}

}  // namespace stepstore
