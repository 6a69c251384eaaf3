#include <algorithm>
#include <array>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>
#include <map>
#include <utility>

#include "exchange/tables/log_entries.hpp"
#include "exchange/tables/log_names.hpp"
#include "exchange/tables/places.hpp"
#include "exchange/tables/stay_writer.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/bulk_insert.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore::imports {
namespace installation_rows {

using Match = sheet::Field::Match;
using Need = sheet::Field::Need;
using Type = sheet::Field::Type;

enum : std::size_t {
  kUnit,
  kPart,
  kCategory,
  kHost,
  kHostPart,
  kSlot,
  kFrom,
  kTo,
  kReason,
  kCapacity,
  kHostLocation
};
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
    {.name = "capacity", .type = Type::number, .match = Match::never},
    {.name = "host_location", .match = Match::never},
});

constexpr double kMaxCapacity = 1e9;

NamePool::Number name_in(Key entry_field) { return static_cast<NamePool::Number>(entry_field); }

// The whole log is held, in a few words a row, so that it can be written one slot after another: each slot's
// history is then read once, and every page of the table is filled once.
class Installations {
 public:
  explicit Installations(Load& load)
      : load_(load), names_(load, {{kUnit, kPart}, {kHost, kHostPart}}), places_(load, names_.catalog()) {}

  void run() {
    while (load_.next_row()) read_row();
    if (!has_ends_ && !load_.options.replacing)
      load_.overlap_advice = "no row has an end; if each ends the stay before it in its slot, add replacing";
    names_.resolve();
    if (!load_.table.has_had(kHostLocation)) names_.remark_on_hosts_that_are_places();
    std::erase_if(entries_, [this](Entry& entry) { return !resolve(entry); });
    set_capacities();
    if (load_.options.replacing) end_at_replacement(entries_);
    share_days(entries_, Holders::are_slots, [this](const Entry& entry) { return contemporaries(entry); });
    write_entries();
    place_hosts();
  }

 private:
  void read_row() {
    const sheet::Table& table = load_.table;
    Entry entry;
    if (!load_.for_row(table.row(), kTo, [&] { entry = dated_entry(load_, kFrom, kTo, "stay"); })) return;
    if (table.has(kUnit) && table.text(kUnit).empty()) return load_.refuse(entry.row, kUnit, "it is empty");
    if (table.text(kSlot).empty())
      load_.remark("no slot",
                   fmt::format(R"({} names no slot, so its slot is "")", table.row_name(entry.row)));
    has_ends_ = has_ends_ || entry.period.end != kForever;
    const NamePool::Number slot = names_.slot(table.text(kHostPart), table.text(kHost), table.text(kSlot));
    entry.holder = slot;
    entry.unit = table.has(kUnit)
                     ? names_.unit(table.text(kPart), table.text(kUnit), kCategory)
                     : names_.unit(table.text(kPart), made_up_serial(entry.period.start), kCategory);
    entry.note = reasons_.add(table.text(kReason));
    if (load_.for_row(entry.row, kCapacity, [&] { read_capacity(slot); }) &&
        load_.for_row(entry.row, kHostLocation, [&] { read_host_location(entry); })) {
      entries_.push_back(entry);
    }
  }

  // It follows from the row, so that the next import of the log finds the same unit.
  std::string made_up_serial(Millis from) {
    std::string serial =
        fmt::format("{}-{}-{}", load_.table.text(kHost), load_.table.text(kSlot), describe(from));
    const NamePool::Number number = made_up_.add(serial);
    uses_of_made_up_.resize(made_up_.size());
    if (++uses_of_made_up_[number] > 1) serial += fmt::format("-{}", uses_of_made_up_[number]);
    if (entries_.empty())
      load_.remark("no unit",
                   fmt::format("it has no column unit, so each row is a unit of its own, such as {}",
                               quote_name(serial)));
    return serial;
  }

  void read_capacity(NamePool::Number slot) {
    const std::optional<Quantity> given = load_.table.quantity(kCapacity);
    if (!given) return;
    if (given->value < 1 || given->value > kMaxCapacity || given->value != std::floor(given->value))
      fail(ErrorCode::invalid, "a capacity is a whole number from 1 on, and {} is not", given->value);
    const auto capacity = static_cast<std::int64_t>(given->value);
    const auto& [known, row] = capacities_.try_emplace(slot, capacity, load_.table.row()).first->second;
    if (known != capacity)
      fail(ErrorCode::rule, "{} gives that slot the capacity {}", load_.table.row_name(row), known);
  }

  void read_host_location(const Entry& entry) {
    if (const auto place = places_.find({load_.table.text(kHostLocation)}, Places::Missing::is_made))
      hosts_seen_.push_back({names_.host_of(name_in(entry.holder)), entry.period.start, entry.row, *place});
  }

  bool resolve(Entry& entry) {
    return load_.for_row(entry.row, kUnit, [&] { entry.unit = names_.unit_key(name_in(entry.unit)); }) &&
           load_.for_row(entry.row, kHost, [&] { entry.holder = names_.slot_key(name_in(entry.holder)); });
  }

  void set_capacities() {
    for (const auto& [name, given] : capacities_) {
      if (names_.has_failed(names_.host_of(name))) continue;
      const Key slot = names_.slot_key(name);
      if (load_.db.integer("SELECT capacity FROM slot_capacity WHERE key = ?1", {slot}) == given.first)
        continue;
      set_capacity(load_.writer, slot, given.first);
      load_.count("set", "capacity");
    }
  }

  [[nodiscard]] std::vector<Entry> contemporaries(const Entry& entry) const {
    std::vector<Entry> found;
    Rows rows = load_.db.query(R"(
        SELECT relating_product_definition, related_product_definition, effectivity_start_date, effectivity_end_date
        FROM product_in_attachment_slot WHERE realized AND key IN (
          SELECT key FROM product_in_attachment_slot WHERE relating_product_definition = ?1 AND effectivity_start_date = ?3
          UNION SELECT key FROM product_in_attachment_slot WHERE related_product_definition = ?2 AND effectivity_start_date = ?3))",
                               {entry.holder, entry.unit, entry.period.start});
    while (rows.next()) found.push_back({rows.integer(0), rows.integer(1), rows.period(2)});
    return found;
  }

  void write_entries() {
    boost::sort::pdqsort_branchless(entries_.begin(), entries_.end(),
                                    [](const Entry& a, const Entry& b) { return a.order() < b.order(); });
    const std::size_t total = entries_.size();
    StayWriter stays(load_);
    BulkInsert bulk(load_.db, kStays, "stay_by_occupant", total);
    for (; !entries_.empty(); entries_.pop_front()) {
      const Entry& entry = entries_.front();
      load_.advance("adding installations", total - entries_.size(), total);
      load_.for_row(entry.row, kTo,
                    [&] { stays.write(entry, entry.is_from_store ? "" : reasons_.text(entry.note)); });
    }
    bulk.finish();
  }

  void place_hosts() {
    std::erase_if(hosts_seen_,
                  [this](const Sighting& seen) { return names_.has_failed(name_in(seen.unit)); });
    for (Sighting& seen : hosts_seen_) seen.unit = names_.unit_key(name_in(seen.unit));
    record_sightings(load_, std::move(hosts_seen_), kHostLocation);
  }

  Load& load_;
  LogNames names_;
  Places places_;
  NamePool reasons_;
  NamePool made_up_;
  std::vector<int> uses_of_made_up_;
  Entries entries_;
  bool has_ends_ = false;
  std::map<NamePool::Number, std::pair<std::int64_t, RowNumber>> capacities_;  // by slot
  std::vector<Sighting> hosts_seen_;
};

void adapt(const Options& options, std::vector<sheet::Field>& fields) {
  if (options.replacing) fields[kUnit].need = Need::nothing;
}

}  // namespace installation_rows

Subject installations() {
  return {"installations",
          installation_rows::kFields,
          [](Load& load) { installation_rows::Installations(load).run(); },
          "their units would seem not to have been fitted, even one that is fitted now",
          ItemKind::stay,
          installation_rows::adapt};
}

}  // namespace stepstore::imports
