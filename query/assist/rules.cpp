#include <algorithm>
#include <array>

#include "query/assist/subjects.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

struct RuleHelp {
  std::string_view words;  // the verbs, kinds and fields that it bears on, between spaces
  std::string_view text;
};

constexpr auto kRuleHelp = std::to_array<RuleHelp>({
    {"install remove replace swap move plan record reset perform mark",
     "Without at, the time is now. A date alone is the midnight that begins it, in UTC."},
    {"install replace swap installation slot capacity accepts",
     "A unit is in one slot at a time, a slot holds no more than its capacity and only parts that it "
     "accepts, "
     "and nothing is within itself. This holds over all of history, so a late entry must fit between its "
     "neighbours."},
    {"remove replace swap installation removal from to",
     "A stay holds its start and not its end. At the instant of a change, the new unit is in the slot and "
     "the "
     "old one is not."},
    {"remove replace",
     "What is fitted in the unit goes with it. Unless you say where it goes, the unit is nowhere "
     "afterwards."},
    {"plan", "A plan is an intention. It fits nothing, and no hours are counted for it."},
    {"move location",
     "A fitted unit is wherever its host is. Any other is where its latest move put it, until it is moved or "
     "fitted again."},
    {"installation move reading status",
     "Without a time you get only those that hold now. Add ever for all of them."},
    {"unit",
     "A part and a serial number together identify a unit, so two parts may each have an E1. Its host, slot "
     "and "
     "location are worked out from its history, for the time that you ask about."},
    {"record reset reading",
     "A meter never falls, so a lower reading is refused unless a reset comes between. A reading at the "
     "instant "
     "of a reset is the old meter's last."},
    {"record reading",
     "Read the outermost unit, such as the aircraft: what is fitted in it gets its hours from there. Between "
     "two readings a meter is taken to run evenly, and after the last it stands still. See meters."},
    {"days",
     "For a stay, days are counted inside the period for during, and otherwise up to the instant asked "
     "about."},
    {"perform task job deadline",
     "A deadline counts from the last job, or else from new. It is worked out when you ask, so a late "
     "reading "
     "or job puts it right. Its status is unknown wherever the count may be short. See maintenance."},
    {"mark status",
     "A status holds until the next. Unserviceable, quarantined, lost and scrapped bar a new installation; "
     "any "
     "other text is only a note. A fitted unit stays fitted."},
    {"update correct classify unclassify delete",
     "Without a time, the set is what holds now. Add ever to reach a stay that has ended."},
    {"update correct",
     "This says that the record was wrong, so it holds for all time. For something that happened, use "
     "remove, "
     "replace, move or mark. The journal keeps the old value."},
    {"delete",
     "What belongs to the thing alone goes with it. It is refused while anything else refers to the thing. "
     "To "
     "scrap a unit and keep its history, use mark."},
    {"begin commit rollback",
     "A statement that fails in a group is undone alone, and the group stays open. To leave without commit "
     "drops the whole group."},
    {"undo",
     "An undo is a new change, so the journal keeps both. It is refused if a later change has edited or used "
     "what it would take away."},
    {"merge resolve conflict",
     "A merge drops nothing. Where two copies contradict each other, both records stay, and conflicts lists "
     "them until you mend the facts or resolve it."},
    {"timeline",
     "On a terminal and in a file, the picture runs to today. With during, it shows that period instead."},
    {"forbid allow violation",
     "Overlap and overhang are checked only where they are forbidden. A KiCad board starts by forbidding "
     "overlap."},
    {"violation waive unwaive",
     "Violations are worked out when you ask. One is unchecked where a missing outline or length could "
     "change "
     "the answer. A waiver ends when its component moves."},
});

}  // namespace

HelpSection rules_on(std::string_view word) {
  HelpSection section{"Rules"};
  for (const auto& [words, text] : kRuleHelp) {
    if (std::ranges::count(split(words, ' '), word) > 0) section.entries.push_back({"", std::string(text)});
  }
  return section;
}

}  // namespace stepstore::assist
