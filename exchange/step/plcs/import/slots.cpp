#include "store/model/products/slots.hpp"
#include "store/model/products/positions.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/products/stays.hpp"

// The tables have each slot version on one host, one version for each stage of a position, and the designs on
// a part in one line of revisions. A file need have none of that: it may put one version on several hosts,
// name no stage, or leave out the relationships. So versions are copied, merged and linked here.
namespace stepstore::part21 {
namespace {

constexpr double kMaxCapacity = 1e18;
constexpr int kMaxRevisions = 10'000;

// By Stage.
constexpr std::array<std::string_view, 3> kVersionTypes{
    "attachment_slot_design", "attachment_slot_as_planned", "attachment_slot_as_realized"};

std::optional<Stage> stated_stage(Instance version) {
  const auto type =
      std::ranges::find_if(kVersionTypes, [&](std::string_view each) { return version.is(each); });
  return type == kVersionTypes.end() ? std::nullopt
                                     : std::optional(static_cast<Stage>(type - kVersionTypes.begin()));
}

struct Host {
  Instance mounting;
  Instance view;
};

// A row of the tables that a version of the file has become.
struct Placed {
  Key key;
  Stage stage;
  Key host;  // a product, or 0 for a design on none
};

class SlotImport {
 public:
  explicit SlotImport(Import& import) : import_(import), mapping_(import.mapping), writer_(import.writer) {}

  void run() {
    for_all(mapping_.mounting, &SlotImport::note_mounting);
    bool any = false;
    for (const Instance product : import_.graph.all("product")) {
      if (!import_.is_of(product, ProductKind::slot)) continue;
      add_versions(product);
      any = true;
    }
    for_all(mapping_.design_to_planned, &SlotImport::link_to_design<Stage::planned>);
    for_all(mapping_.design_to_realized, &SlotImport::link_to_design<Stage::realized>);
    for_all(mapping_.planned_to_realized, &SlotImport::link_to_plan);
    for (const auto& [planned, realized] : realizations_) {
      if (!writer_.db().exists("SELECT 1 FROM arm_attachment_slot_planned_to_realized WHERE planned = ?1",
                               {planned}))
        add_succession(writer_, std::string(mapping_.planned_to_realized.entity), planned, realized);
    }
    for_all(mapping_.in_slot, &SlotImport::add_in_slot);
    for (const Instance product : any ? import_.graph.all("product") : std::vector<Instance>()) {
      import_.tick();
      if (import_.is_of(product, ProductKind::unit))
        complete_slots(writer_, import_.product_of(product)->key);
    }
  }

 private:
  using Step = void (SlotImport::*)(Instance relation, Instance from, Instance to);

  void for_all(const Relation& kind, Step step) {
    for (const Instance relation : import_.graph.all(kind.entity)) {
      import_.attempt(relation,
                      [&] { (this->*step)(relation, relation.follow(kind.from), relation.follow(kind.to)); });
    }
  }

  // The two schemas give product_in_attachment_slot opposite directions, and writers mix them up.
  void require_slot_and_other(Instance relation, Instance& slot, Instance& other) {
    if (!import_.is_of(slot, ProductKind::slot) && import_.is_of(other, ProductKind::slot) &&
        import_.row_of(slot)) {
      std::swap(slot, other);
      import_.findings.add(
          kModuleRule, relation.place(),
          fmt::format("the two views of this {} are the wrong way round, and are read as meant",
                      relation.entity().name));
    }
    const bool views = slot.is(mapping_.view.entity) && other.is(mapping_.view.entity);
    if (!views || !import_.is_of(slot, ProductKind::slot) || !import_.row_of(other) ||
        import_.is_of(other, ProductKind::slot)) {
      fail(ErrorCode::rule, "it does not join the view of a slot and that of a part or a unit");
    }
  }

  void note_mounting(Instance mounting, Instance host, Instance slot) {
    require_slot_and_other(mounting, slot, host);
    const Instance version = slot.follow(mapping_.view.to);
    const ImportedProduct& product = *import_.product_of(host);
    std::vector<Host>& hosts = hosts_[version.number()];
    if (stated_stage(version).value_or(Stage::design) != Stage::design) {
      if (product.kind != ProductKind::unit)
        fail(ErrorCode::rule, "only a unit can have a planned or realized slot");
      if (!hosts.empty() && import_.product_of(hosts.front().view) != &product) {
        fail(ErrorCode::rule, "a planned or realized slot is on one unit, and #{} has another",
             version.number());
      }
    }
    if (stated_stage(version) == Stage::realized && !product.realized) {
      fail(ErrorCode::rule, "a unit that is only planned has no realized slot");
    }
    const auto is_same_host = [&](const Host& each) { return import_.product_of(each.view) == &product; };
    if (stated_stage(version) > Stage::design && std::ranges::any_of(hosts, is_same_host))
      import_.leave_in_source(mounting, "another puts that version of the slot on that unit already");
    hosts.push_back({mounting, host});
  }

  // A planned version and the realized one are on one unit, so a file may name it for only one of them.
  std::vector<Host> hosts_of(Instance version) {
    if (!hosts_[version.number()].empty()) return hosts_[version.number()];
    const Relation& kind = mapping_.planned_to_realized;
    for (const auto& [near, far] : {std::pair(kind.from, kind.to), std::pair(kind.to, kind.from)}) {
      for (const Instance relation : version.users(kind.entity, near)) {
        const Instance twin = relation.follow(far);
        if (import_.product_instance(twin) != import_.product_instance(version) ||
            hosts_[twin.number()].empty())
          continue;
        const Instance view = hosts_[twin.number()].front().view;
        if (import_.product_of(view)->realized || stated_stage(version) == Stage::planned)
          return {{{}, view}};
      }
    }
    return {};
  }

  void add_versions(Instance product) {
    positions_.clear();
    designs_.clear();
    plans_.clear();
    for (const Instance version : import_.versions_of(product)) {
      import_.tick();
      add_version(version, hosts_of(version));
    }
    for (auto& [part, designs] : designs_) link_revisions(designs);
    for (auto& [unit, plans] : plans_) positions_[{unit, Stage::planned}] = link_revisions(plans);
    for (const auto& [place, key] : positions_) {
      const auto planned = positions_.find({place.first, Stage::planned});
      if (place.second == Stage::realized && planned != positions_.end())
        realizations_.emplace_back(planned->second, key);
    }
  }

  void add_version(Instance version, const std::vector<Host>& hosts) {
    const std::optional<Stage> stated = stated_stage(version);
    if (std::ranges::count_if(kVersionTypes, [&](std::string_view each) { return version.is(each); }) > 1) {
      import_.findings.add(
          kModuleRule, version.place(),
          fmt::format(
              "a version of a slot is of one stage (ONEOF), and this one is of several; it is read as an {}",
              kVersionTypes.at(static_cast<std::size_t>(stated.value()))));
    }
    std::vector<Placed>& placed = placed_[version.number()];
    for (const Host& host : hosts) {
      const Key part = import_.product_of(host.view)->key;
      if (!import_.is_of(host.view, ProductKind::part) || std::ranges::count(placed, part, &Placed::host) > 0)
        continue;
      placed.push_back({add_row(version, Stage::design, host), Stage::design, part});
      designs_[part].emplace_back(version, placed.back().key);
    }
    if (placed.empty() && (stated == Stage::design || (!stated && hosts.empty()))) {
      placed.push_back({add_row(version, Stage::design, {}), Stage::design, 0});
    }
    for (const Host& host : hosts) {
      if (import_.is_of(host.view, ProductKind::unit)) add_position(version, host);
    }
    if (placed.empty()) {
      import_.findings.add(kModuleRule, version.place(),
                           "this version of a slot is on no unit, so it is left out");
    }
  }

  void add_position(Instance version, const Host& host) {
    const Key unit = import_.product_of(host.view)->key;
    const Stage stated = stated_stage(version).value_or(Stage::design);
    const Stage stage = stated != Stage::design             ? stated
                        : import_.row_of(host.view) == unit ? Stage::realized
                                                            : Stage::planned;
    const auto [position, is_new] = positions_.try_emplace({unit, stage});
    std::vector<Placed>& placed = placed_[version.number()];
    // A second plan is a revision of the first.
    if (is_new || (stated == Stage::planned && placed.empty())) {
      position->second = add_row(version, stage, host);
      if (stage == Stage::planned) plans_[unit].emplace_back(version, position->second);
    } else if (stated == Stage::realized && placed.empty()) {
      import_.leave_in_source(version,
                              "the unit has this slot already, and what this version holds goes to that one");
    }
    if (!placed.empty() && placed.front().stage == Stage::design)
      set_design(writer_, position->second, placed.front().key);
    if (std::ranges::count(placed, position->second, &Placed::key) == 0)
      placed.push_back({position->second, stage, unit});
  }

  Key add_row(Instance version, Stage stage, const Host& host) {
    const Key host_key = host.view ? import_.product_of(host.view)->key : 0;
    const Key key =
        add_merged_version(import_, std::span(&version, 1),
                           make_key({import_.new_key(version), host_key, static_cast<int>(stage)}),
                           {{"type", kVersionTypes.at(static_cast<std::size_t>(stage))},
                            {"of_product", import_.product_of(version)->key},
                            {"capacity", capacity_of(version)}});
    if (!host.view) return key;
    note_if_twin(version, host_key);
    const Key host_view = stage == Stage::realized ? host_key : import_.row_of(host.view).value();
    return writer_.insert(
        "attachment_slot_on_product", key,
        import_.label(host.mounting, kPlainLabel, {{"relating_product_definition", host_view}}));
  }

  // Products are never fused, so a file can give one host two slots of one id.
  void note_if_twin(Instance version, Key host) {
    const Instance product = import_.product_instance(version);
    const std::string id =
        writer_.db()
            .text("SELECT id FROM product WHERE key = ?1", {import_.product_of(product)->key})
            .value();
    const Instance other = std::exchange(last_with_id_[{host, id}], product);
    if (!other || other == product) return;
    import_.findings.add(
        kModuleRule, product.place(),
        fmt::format("the slot #{} has the same host and the id {}", other.number(), quote(id)));
  }

  std::optional<std::int64_t> capacity_of(Instance version) {
    for (const Instance view : import_.views_of(version)) {
      const Instance item = property_named(import_, view, kCapacity);
      const double capacity = item["value_component"].number().value_or(0);
      const bool is_whole = capacity >= 1 && capacity <= kMaxCapacity && capacity == std::floor(capacity);
      if (is_whole && !physical_unit_of(import_, item)) return std::llround(capacity);
      if (item) import_.leave_in_source(item, "a capacity is a number of units, from 1");
    }
    return std::nullopt;
  }

  // In the order of the file's own revisions where it has any, and else in that of the instances. Returns the
  // last.
  Key link_revisions(std::vector<std::pair<Instance, Key>>& designs) {
    const auto predecessors = [&](Instance version) {
      int count = 0;
      for (; count < kMaxRevisions; ++count) {
        const std::vector<Instance> earlier = version.users(mapping_.revision.entity, mapping_.revision.to);
        if (earlier.empty()) break;
        import_.mapped(earlier.front());
        version = earlier.front().follow(mapping_.revision.from);
      }
      return count;
    };
    if (designs.size() < 2) return designs.front().second;
    std::multimap<int, Key> line;
    for (const auto& [version, key] : designs) line.emplace(predecessors(version), key);
    for (auto later = std::next(line.begin()); later != line.end(); ++later) {
      add_succession(writer_, std::nullopt, std::prev(later)->second, later->second);
    }
    return line.rbegin()->second;
  }

  const std::vector<Placed>& placed(Instance version) { return placed_[version.number()]; }

  void require_succession(Instance earlier, Stage from, Instance later, Stage to) {
    if (!import_.is_of(earlier, ProductKind::slot) || !import_.is_of(later, ProductKind::slot) ||
        !earlier.is(mapping_.version.entity) || !later.is(mapping_.version.entity)) {
      fail(ErrorCode::rule, "it does not join two versions of a slot");
    }
    if (import_.product_of(earlier) != import_.product_of(later)) {
      fail(ErrorCode::rule, "#{} and #{} are not versions of one slot (WR1)", earlier.number(),
           later.number());
    }
    if (stated_stage(earlier).value_or(from) != from || stated_stage(later).value_or(to) != to) {
      fail(ErrorCode::rule, "#{} and #{} are not of the stages that it names", earlier.number(),
           later.number());
    }
  }

  template <Stage Later>
  void link_to_design(Instance relation, Instance design, Instance version) {
    require_succession(design, Stage::design, version, Later);
    const std::vector<Placed>& designs = placed(design);
    if (designs.empty() || designs.front().stage != Stage::design || placed(version).empty())
      return import_.leave_in_source(relation, "one of its versions is on no host");
    for (const Placed& position : placed(version)) {
      if (position.stage != Later) continue;
      // A design that the file has on several parts has a copy on each.
      Database& db = writer_.db();
      const auto part = db.integer("SELECT relating_product FROM product_design_to_individual WHERE key = ?1",
                                   {position.host});
      const auto own = std::ranges::find(designs, part.value_or(0), &Placed::host);
      const Key earlier = (own != designs.end() ? *own : designs.front()).key;
      const Relation& kind =
          Later == Stage::planned ? mapping_.design_to_planned : mapping_.design_to_realized;
      // The first relationship takes the place of any that was only implied, and a second one is a row of its
      // own.
      if (!linked_.insert(position.key).second) {
        import_.relabel(
            {kSuccessions, add_succession(writer_, std::string(kind.entity), earlier, position.key)},
            relation);
        import_.findings.add(
            kAssumed, relation.place(),
            "the slot has several designs, and takes its capacity and what it accepts from the newest");
        continue;
      }
      set_design(writer_, position.key, earlier);
      const auto link = db.integer(R"(SELECT key FROM product_definition_formation_relationship
                                      WHERE related_product_definition_formation = ?1 AND type = ?2)",
                                   {position.key, kind.entity});
      import_.relabel({kSuccessions, link.value()}, relation);
    }
  }

  void link_to_plan(Instance relation, Instance planned, Instance realized) {
    require_succession(planned, Stage::planned, realized, Stage::realized);
    bool any = false;
    for (const Placed& plan : placed(planned)) {
      for (const Placed& position : placed(realized)) {
        if (plan.stage != Stage::planned || position.stage != Stage::realized || plan.host != position.host)
          continue;
        const Key link =
            add_succession(writer_, std::string(mapping_.planned_to_realized.entity), plan.key, position.key);
        import_.relabel({kSuccessions, link}, relation);
        any = true;
      }
    }
    if (!any) import_.leave_in_source(relation, "its two versions are not on one unit");
  }

  void add_in_slot(Instance in_slot, Instance slot, Instance occupant) {
    require_slot_and_other(in_slot, slot, occupant);
    const ImportedProduct& product = *import_.product_of(occupant);
    const bool fits_design = product.kind == ProductKind::part;
    std::vector<Placed> targets = placed(slot.follow(mapping_.view.to));
    std::erase_if(targets, [&](const Placed& each) { return (each.stage == Stage::design) != fits_design; });
    if (fits_design) {
      if (targets.empty())
        fail(ErrorCode::rule, "a planned or realized slot holds units, and #{} is a part's view",
             occupant.number());
      for (const Placed& design : targets) {
        const Key acceptance = accept_part(writer_, design.key, product.key);
        if (!linked_.insert(acceptance).second)
          return import_.leave_in_source(in_slot, "another says already that the part fits");
        import_.relabel({mapping_.in_slot.entity, acceptance}, in_slot);
      }
      if (has_effectivity(import_, in_slot)) {
        import_.findings.add(
            kUnreadDates, in_slot.place(),
            "it joins a design and a part, so it says that the part fits, and its dates are not read");
      }
      return;
    }
    if (targets.size() != 1)
      fail(ErrorCode::rule, "a unit is in a slot of one host, and #{} is not on exactly one unit",
           slot.number());
    add_stays(in_slot, targets.front(), product);
  }

  void note_if_undated(Instance in_slot, Key slot, Period period) {
    const bool undated = period == Period();
    const auto [entry, is_first] = has_undated_.try_emplace(slot, undated);
    if (!is_first && (undated || entry->second))
      import_.findings.add(
          kAssumed, in_slot.place(),
          "the slot has several occupants, and one without dates counts as being in it at all times");
    entry->second = entry->second || undated;
  }

  void add_stays(Instance in_slot, const Placed& slot, const ImportedProduct& unit) {
    const Text reason = import_.text(property_named(import_, in_slot, kRemovalReason), mapping_.text_item.to);
    const std::vector<Validity> validities = validities_of(import_, in_slot);
    const auto only_planned = [&](const Validity& each) {
      return each.planned || slot.stage == Stage::planned;
    };
    for (const Validity& each : validities) {
      if (each.period.empty())
        fail(ErrorCode::rule, "a stay ends after it starts, but this one runs {}",
             stepstore::describe(each.period));
      if (!only_planned(each) && !unit.realized)
        fail(ErrorCode::rule, "a unit that is only planned is in no realized slot");
    }
    for (const Validity& each : validities) {
      const Stay stay{unit.key, slot.key, each.period, reason};
      const Key key = only_planned(each) ? plan(writer_, stay) : add_installation(writer_, stay);
      import_.relabel({mapping_.in_slot.entity, key}, in_slot);
      import_.origins.emplace_back(key, in_slot.number());
      import_.bind(in_slot, key);
      if (!only_planned(each)) note_if_undated(in_slot, slot.key, each.period);
    }
  }

  Import& import_;
  const Mapping& mapping_;
  Writer& writer_;
  // By the number of a version.
  std::unordered_map<std::uint64_t, std::vector<Host>> hosts_;
  std::unordered_map<std::uint64_t, std::vector<Placed>> placed_;
  std::vector<std::pair<Key, Key>> realizations_;  // the last plan of a position, and its realized version
  std::set<Key> linked_;                           // positions and acceptances that an instance has spoken of
  std::unordered_map<Key, bool> has_undated_;      // by each slot that has an installation
  std::map<std::pair<Key, std::string>, Instance> last_with_id_;  // by host
  // Of the slot product at hand, by host.
  std::map<std::pair<Key, Stage>, Key> positions_;
  std::map<Key, std::vector<std::pair<Instance, Key>>> designs_;
  std::map<Key, std::vector<std::pair<Instance, Key>>> plans_;
};

}  // namespace

void import_slots(Import& import) { SlotImport(import).run(); }

}  // namespace stepstore::part21
