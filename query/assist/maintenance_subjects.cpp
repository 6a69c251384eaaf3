#include "query/assist/subjects.hpp"

namespace stepstore::assist {

Subject meters_subject() {
  return {
      "meters",
      "how used and total are worked out",
      {{"",
        "A meter, such as hours or cycles, only counts up. The store keeps readings, and works out the rest "
        "when you ask. A unit runs as the unit that it is fitted in does, for as long as it is there, at any "
        "depth. So record the aircraft, and its engines and their parts get their hours from it."},
       {"",
        "Between two readings a meter is taken to run evenly, so read it whenever you change a unit. After "
        "its "
        "last reading it stands still: hours that nobody has recorded are not counted."},
       {"",
        "On a unit, used is all that it ran anywhere. For its hours in one slot, ask for the installations "
        "there, with history."},
       {"used(hours)",
        "how far it ran within the question's time: inside the period for during, and otherwise from the "
        "first record up to the instant asked about"},
       {"total(hours)",
        "its life at the end of that time: its latest own reading, what replaced meters had run, and what it "
        "ran since; from 0 if it has no reading of its own, and none if no reading bears on it"},
       {"runs_with_host = true",
        "on a part, as for an engine: outside its own readings a unit runs as its host does, and between two "
        "the rise is spread as the hosts ran"},
       {"runs_with_host = false", "as for a power unit with a meter of its own: only its own readings count"},
       {"not set", "as true for a unit with fewer than two readings, and otherwise as false"},
       {"reset", "the meter was replaced; a reading at that same instant is the old meter's last"}},
      {"engines at 2025-01-01 select id, used(hours), total(hours)",
       "engines during 2022 select id, used(hours)", "history slot JET-1/LEFT select unit, used(hours)",
       "update part CF34 with runs_with_host = true"},
      {"meter", "hours", "cycles", "landings", "used", "total", "runs_with_host"}};
}

Subject maintenance_subject() {
  return {
      "maintenance",
      "tasks, deadlines and statuses",
      {{"",
        "A task falls due after so much of a meter or so many days, whichever comes first. Each unit has one "
        "deadline for each such interval. It counts from the last job, or else from new, up to the time "
        "asked about."},
       {"add task, add limit", "declare one on a part or a unit; a limit cannot be performed"},
       {"perform", "records a job"},
       {"deadlines within unit U", "those of that unit and of all that is fitted in it"},
       {"status = \"unknown\"",
        "the count may be short, and a notice says why; such a deadline may have no remaining to compare"},
       {"mark", "gives a unit a status; unserviceable, quarantined, lost and scrapped bar an installation"}},
      {R"(deadlines within unit JET-1 where meter = "hours" and remaining < 200 or status != "ok")",
       "jobs of unit E1", R"(engines where status = "unserviceable")"},
      {"due", "overdue", "life"}};
}

}  // namespace stepstore::assist
