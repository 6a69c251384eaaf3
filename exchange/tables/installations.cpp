#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <tuple>

#include "exchange/tables/log_names.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/db/bulk_insert.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore::imports {
namespace installation_rows {

using Need = sheet::Field::Need;
using Type = sheet::Field::Type;

enum : std::size_t { kUnit, kPart, kCategory, kHost, kHostPart, kSlot, kFrom, kTo, kReason };
constexpr auto kFields = std::to_array<sheet::Field>({
    {"unit", Type::text, Need::value},
    {"part"},
    {"category"},
    {"host", Type::text, Need::value},
    {"host_part"},
    {"slot", Type::text, Need::column},
    {"from", Type::instant, Need::value},
    {"to", Type::end},
    {"reason"},
});

// A row of the log. Its slot and unit are numbers of names at first, and then keys.
struct Entry {
  Key slot;
  Key unit;
  Period period;
  RowNumber row;
  NamePool::Number reason;

  // Of two rows for one stay, the one that knows its end comes first.
  [[nodiscard]] auto order() const { return std::tie(slot, period.start, unit, period.end, row); }
};

// The whole log is held, in a few words a row, so that it can be written one slot after another: each slot's
// history is then read once, and every page of the table is filled once.
class Installations {
 public:
  explicit Installations(Load& load) : load_(load), names_(load) {}

  void run() {
    while (load_.next_row()) read_row();
    names_.resolve();
    for (Entry& entry : entries_) {
      if (!resolve(entry)) entry.period.end = entry.period.start;
    }
    std::erase_if(entries_, [](const Entry& entry) { return entry.period.empty(); });
    std::sort(entries_.begin(), entries_.end(),
              [](const Entry& a, const Entry& b) { return a.order() < b.order(); });
    const std::size_t total = entries_.size();
    BulkInsert bulk(load_.db, kStays, "stay_by_occupant", total);
    for (std::optional<Key> slot; !entries_.empty(); entries_.pop_front()) {
      const Entry& entry = entries_.front();
      load_.advance("adding installations", total - entries_.size(), total);
      if (entry.slot != slot) read_history(slot.emplace(entry.slot));
      load_.for_row(entry.row, kTo, [&] { write(entry); });
    }
    bulk.finish();
  }

 private:
  struct Known {
    Key key;
    Millis end;
    RowNumber row = 0;  // that has told of it, if any has
  };

  void read_row() {
    const sheet::Table& table = load_.table;
    const Period period{*table.instant(kFrom), table.instant(kTo).value_or(kForever)};
    if (period.empty()) {
      return load_.refuse(table.row(), kTo,
                          "a stay ends after it starts, but this one runs " + describe(period));
    }
    if (table.text(kSlot).empty()) {
      load_.remark("no slot", fmt::format(R"(row {} names no slot, so its slot is "")", table.row()));
    }
    entries_.push_back({names_.slot(table.text(kHostPart), table.text(kHost), table.text(kSlot)),
                        names_.unit(table.text(kPart), table.text(kUnit), kCategory), period, table.row(),
                        reasons_.add(table.text(kReason))});
  }

  bool resolve(Entry& entry) {
    const auto number = [](Key name) { return static_cast<NamePool::Number>(name); };
    return load_.for_row(entry.row, kUnit, [&] { entry.unit = names_.unit_key(number(entry.unit)); }) &&
           load_.for_row(entry.row, kHost, [&] { entry.slot = names_.slot_key(number(entry.slot)); });
  }

  void read_history(Key slot) {
    history_.clear();
    Rows rows =
        load_.db.query(R"(SELECT key, related_product_definition, effectivity_start_date, effectivity_end_date
                          FROM product_in_attachment_slot WHERE relating_product_definition = ?1)",
                       {slot});
    while (rows.next())
      history_.insert({{rows.period(2).start, rows.integer(1)}, {rows.integer(0), rows.period(2).end}});
  }

  // A stay is known by its unit, its slot and its start. A newer copy of a log may know its end, and an older
  // one may not.
  void write(const Entry& entry) {
    const auto [first, last] = history_.equal_range({entry.period.start, entry.unit});
    if (first == last) return add(entry);
    for (const Millis end : {entry.period.end, kForever}) {
      const auto match = std::find_if(first, last, [&](const auto& stay) { return stay.second.end == end; });
      if (match != last) return update(match->second, entry);
    }
    const Known& other = first->second;
    if (entry.period.end == kForever) {
      return load_.remark("ended", fmt::format("row {} is open, but that stay ended at {}, and stays so",
                                               entry.row, describe(other.end)));
    }
    if (load_.options.keep_conflicts) return add(entry);
    if (other.row != 0)
      fail(ErrorCode::rule, "row {} has the same stay, but ending at {}", other.row, describe(other.end));
    throw Error(ErrorCode::rule, "the store has another end: " + describe_row(load_.db, {kStays, other.key}),
                "if the file is right, change that with correct");
  }

  [[nodiscard]] Text reason_of(const Entry& entry) const {
    return reasons_.text(entry.reason).empty() ? Text() : Text(reasons_.text(entry.reason));
  }

  void add(const Entry& entry) {
    const Key key = add_installation(load_.writer, {entry.unit, entry.slot, entry.period, reason_of(entry)});
    history_.insert({{entry.period.start, entry.unit}, {key, entry.period.end, entry.row}});
    load_.wrote(entry.row, key);
    load_.count("added", "installation");
  }

  // A reason is only ever filled in, so that rows which differ in it do not overwrite each other at each
  // import.
  void update(Known& stay, const Entry& entry) {
    const bool closes = stay.end != entry.period.end;
    stay = {stay.key, entry.period.end, entry.row};
    Fields fields;
    if (closes) fields.push_back({"effectivity_end_date", entry.period.end});
    if (const Text reason = reason_of(entry)) {
      const Text present =
          load_.db.text("SELECT removal_reason FROM product_in_attachment_slot WHERE key = ?1", {stay.key});
      if (!present || closes) {
        fields.push_back({"removal_reason", reason});
      } else if (present != reason) {
        load_.remark("reason", fmt::format("row {} gives another reason than {}, which stays", entry.row,
                                           quote(*present)));
      }
    }
    if (fields.empty()) return;
    load_.writer.update(kStays, stay.key, fields);
    load_.count(closes ? "closed" : "updated", "installation");
  }

  Load& load_;
  LogNames names_;
  NamePool reasons_;
  std::deque<Entry> entries_;
  std::multimap<std::pair<Millis, Key>, Known> history_;  // of one slot, by start and unit
};

}  // namespace installation_rows

Subject installations() {
  return {"installations", installation_rows::kFields,
          [](Load& load) { installation_rows::Installations(load).run(); }};
}

}  // namespace stepstore::imports
