#include "exchange/tables/stay_writer.hpp"

#include <algorithm>
#include <iterator>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore::imports {

void StayWriter::read_history(Key slot) {
  history_.clear();
  Rows rows =
      load_.db.query(R"(SELECT key, related_product_definition, effectivity_start_date, effectivity_end_date
                                FROM product_in_attachment_slot WHERE relating_product_definition = ?1)",
                     {slot});
  while (rows.next())
    history_.insert({{rows.period(2).start, rows.integer(1)}, {rows.integer(0), rows.period(2).end}});
}

void StayWriter::write(Entry entry, std::string_view reason) {
  if (entry.holder != slot_) read_history(slot_.emplace(entry.holder));
  const Text given = reason.empty() ? Text() : Text(reason);
  const auto [first, last] = history_.equal_range({entry.period.start, entry.unit});
  for (const Millis end : {entry.period.end, kForever}) {
    const auto match = std::find_if(first, last, [&](const auto& stay) { return stay.second.end == end; });
    if (match != last) return update(match, entry, given);
  }
  const auto stay = first != last ? first : find_shared(entry);
  stay == history_.end() ? add(entry, given) : write_over(stay, entry, given);
}

StayWriter::History::iterator StayWriter::find_shared(const Entry& entry) {
  const Period day = entry.first_day();
  for (auto stay = history_.lower_bound({day.start, 0});
       stay != history_.end() && stay->first.first < day.end; ++stay) {
    const Period stored{stay->first.first, stay->second.end};
    if (stay->first.second == entry.unit && stay->second.row == 0 && is_same_but_shared(entry, stored))
      return stay;
  }
  return history_.end();
}

void StayWriter::write_over(History::iterator stay, Entry entry, const Text& reason) {
  const Known& other = stay->second;
  const bool may_change_end =
      align_with_stored(entry, {stay->first.first, other.end}) || other.end == kForever;
  if (entry.period.end == kForever && other.end != kForever && !load_.options.replacing) {
    load_.remark("ended", fmt::format("{} is open, but that stay ended at {}, and stays so",
                                      load_.table.row_name(entry.row), describe(other.end)));
  }
  const bool end_is_given = entry.period.end != kForever && !entry.end_is_inferred;
  if (!end_is_given) entry.period.end = std::min(entry.period.end, other.end);
  if (!entry.period.empty() && (!end_is_given || may_change_end || entry.period.end == other.end))
    return update(stay, entry, reason);
  if (load_.options.keep_conflicts) return add(entry, reason);
  if (other.row != 0) {
    fail(ErrorCode::rule, "{} has the same stay, but ending at {}", load_.table.row_name(other.row),
         describe(other.end));
  }
  throw Error(ErrorCode::rule, "the store has another end: " + describe_row(load_.db, {kStays, other.key}),
              "if the file is right, change that with correct");
}

// A new fitting is ended by the one after it, and ends the stay before it, if that ran until then.
void StayWriter::replace_neighbours(Entry& entry) {
  const auto after = history_.lower_bound({entry.period.start + 1, 0});
  if (after != history_.end() && (entry.period.end == kForever || entry.end_is_inferred))
    entry.period.end = std::min(entry.period.end, after->first.first);
  const auto same_start = history_.lower_bound({entry.period.start, 0});
  if (same_start == history_.begin()) return;
  Known& before = std::prev(same_start)->second;
  if (before.end != (after == history_.end() ? kForever : after->first.first)) return;
  before.end = entry.period.start;
  load_.writer.update(kStays, before.key, {{"effectivity_end_date", before.end}});
  load_.count("closed", "installation");
}

void StayWriter::add(Entry entry, const Text& reason) {
  if (load_.options.replacing) replace_neighbours(entry);
  const Key key = add_installation(load_.writer, {entry.unit, entry.holder, entry.period, reason});
  history_.insert({{entry.period.start, entry.unit}, {key, entry.period.end, entry.row}});
  load_.wrote(entry.row, key);
  load_.describes(entry.row, key, true);
  load_.count("added", "installation");
}

// A reason is only ever filled in, so that rows which differ in it do not overwrite each other at each
// import.
void StayWriter::update(History::iterator stay, const Entry& entry, const Text& reason) {
  const Known known = stay->second;
  const bool closes = known.end == kForever && entry.period.end != kForever;
  Fields fields;
  if (stay->first.first != entry.period.start)
    fields.push_back({"effectivity_start_date", entry.period.start});
  if (known.end != entry.period.end) fields.push_back({"effectivity_end_date", entry.period.end});
  history_.erase(stay);
  history_.insert({{entry.period.start, entry.unit}, {known.key, entry.period.end, entry.row}});
  if (!entry.is_from_store) load_.describes(entry.row, known.key, false);
  if (reason) {
    const Text present =
        load_.db.text("SELECT removal_reason FROM product_in_attachment_slot WHERE key = ?1", {known.key});
    if (!present || closes) {
      fields.push_back({"removal_reason", reason});
    } else if (present != reason) {
      load_.remark("reason", fmt::format("{} gives another reason than {}, which stays",
                                         load_.table.row_name(entry.row), quote(*present)));
    }
  }
  if (fields.empty()) return;
  load_.writer.update(kStays, known.key, fields);
  load_.count(closes ? "closed" : "updated", "installation");
}

}  // namespace stepstore::imports
