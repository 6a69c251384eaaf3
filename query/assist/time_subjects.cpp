#include "query/assist/subjects.hpp"

namespace stepstore::assist {

Subject time_subject() {
  return {
      "time",
      "now, at, during and ever",
      {{"",
        "The store keeps history, and works out what held at the time that you ask about. A question is "
        "about "
        "now unless it says otherwise, so what has ended is left out."},
       {"at 2021-06-01", "what held at that instant"},
       {"during 2021", "what held at some instant of a year, a month (2021-06) or a day"},
       {"during T to T", "the same for any period"},
       {"ever", "what held at some instant"},
       {"",
        "A date alone is the midnight that begins it. Times are in UTC, unless they have an offset as in "
        "2021-06-01T14:00+02:00. A period holds its start and not its end, so at the instant of a change the "
        "new unit is in the slot and the old one is not."},
       {"",
        "A time stands once, anywhere between the parts of a set, and holds for the whole question, its "
        "conditions and columns included. Along one phrase or path, all must have held together: a pump was "
        "ever within an aircraft only if its engine was on that aircraft while the pump was in the engine. "
        "To "
        "use two times, give one set its own, in brackets."},
       {"",
        "The fields days and used(hours) count inside the period for during, and otherwise from the start of "
        "history up to the instant asked about; see meters. A change without at happens now. To ask what the "
        "store said before it was corrected, see past."}},
      {"engines on unit JET-1 at 2021-06-01", "engines on unit JET-1 during 2022",
       "slots where not exists occupants ever", "(engines on unit JET-1 at 2021-06-01) select id, host now"},
      {"now", "at", "during", "ever", "date", "period", "utc"}};
}

Subject past_subject() {
  return {
      "past",
      "what happened, and what the record said",
      {{"",
        "There are two pasts. With at, you ask what was so on a day, by all that the store knows now. With "
        "as of, you ask what the store said then, without the entries and corrections that came later."},
       {"as of T QUESTION", "by the changes recorded up to then; a date means the end of that day"},
       {"as of (CHANGE) QUESTION", "just after that change; now means that moment"},
       {"history SET", "the installations, ever, of those units or in those slots"},
       {"logbook unit U", "all that happened to a unit and in it"},
       {"diff unit U from T to T", "the positions that hold something else at the second time"},
       {"changes of SET", "who entered or corrected it, when and why"},
       {"edits of SET", "the old and the new value of each field that was edited"}},
      {"logbook unit E1", "diff unit JET-1 from 2020-06-01 to 2022-06-01"},
      {"as", "as of", "looking back", "audit"}};
}

}  // namespace stepstore::assist
