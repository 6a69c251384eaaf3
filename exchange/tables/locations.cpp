#include "store/model/locations/locations.hpp"

#include <algorithm>
#include <array>

#include "exchange/tables/described.hpp"
#include "exchange/tables/local_ids.hpp"
#include "exchange/tables/name_pool.hpp"
#include "exchange/tables/new_positions.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/locations/representations.hpp"
#include "store/model/products/units.hpp"

namespace stepstore::imports {
namespace location_rows {

using Type = sheet::Field::Type;

enum : std::size_t {
  kId,
  kName,
  kDescription,
  kCategory,
  kParent,
  kParentCategory,
  kLatitude,
  kLongitude,
  kAltitude,
  kAddress
};
constexpr auto kFields = std::to_array<sheet::Field>({
    {.name = "id", .need = sheet::Field::Need::value},
    {"name"},
    {"description"},
    {"category"},
    {"parent"},
    {"parent_category"},
    {"latitude", Type::latitude},
    {"longitude", Type::longitude},
    {"altitude", Type::length},
});

void add_address_fields(const Options& /*options*/, std::vector<sheet::Field>& fields) {
  for (const std::string_view name : kAddressFields) fields.push_back({name});
}

constexpr std::string_view kLocalIdsAdvice = "if an id is unique only under its parent, add local ids";

bool same(const std::optional<Quantity>& a, const std::optional<Quantity>& b, std::string_view unit) {
  return a && b && a->in(unit, "") == b->in(unit, "");
}

class Locations {
 public:
  explicit Locations(Load& load)
      : load_(load),
        catalog_(load),
        described_(load, catalog_, "location"),
        places_(load, catalog_),
        new_positions_(load) {
    if (load.options.local_ids)
      local_ids_.emplace(load, catalog_, places_,
                         LocalIds::Columns{kId, kCategory, kParent, kParentCategory});
  }

  // Parents are looked for last, since they may come after their children.
  void run() {
    while (load_.next_row()) load_.for_row(load_.table.row(), {}, [this] { describe_location(); });
    new_positions_.finish();
    std::vector<Parents> parents(parent_names_.size());
    for (NamePool::Number name = 0; name < parents.size(); ++name) {
      load_.advance("finding parents", name, parents.size());
      try {
        parents[name].keys = find_parents(name);
      } catch (const Error& error) {
        parents[name].fault = Load::cause_of(error);
      }
    }
    std::ranges::sort(children_, {}, [](const Child& child) { return std::pair(child.location, child.row); });
    for (std::size_t done = 0; const Child& child : children_) {
      load_.advance("linking", done++, children_.size());
      const bool follows_namesake = done > 1 && children_[done - 2].location == child.location;
      link(child, parents[child.parent], follows_namesake || !catalog_.is_new(child.location));
    }
  }

 private:
  struct Child {
    Key location;
    RowNumber row;
    NamePool::Number parent;
  };
  struct Parents {
    std::vector<Key> keys;
    std::string fault;
  };

  void describe_location() {
    Label label{*load_.text(kId), load_.text(kName), load_.text(kDescription)};
    const std::vector<std::string> categories = catalog_.categories(kCategory);
    const Text category = categories.empty() ? Text() : categories.front();
    std::string parent(places_.is_nowhere(load_.table.text(kParent)) ? "" : load_.table.text(kParent));
    Text name = label.name;
    std::optional<Key> known;
    bool id_is_taken = true;
    if (!load_.options.path.empty() && places_.levels(label.id).size() > 1) {
      known = places_.find({label.id, category.value_or(""), parent}, Places::Missing::is_made);
      parent.clear();
    } else {
      if (local_ids_ && !parent.empty()) {
        if (!load_.options.path.empty() && places_.levels(parent).size() > 1)
          places_.find({parent}, Places::Missing::is_made);
        parent = local_ids_->id_of(parent, load_.table.text(kParentCategory));
        if (!name) name = label.id;
        label.id = concat({parent, "/", label.id});
      }
      id_is_taken = load_.db.exists("SELECT 1 FROM location WHERE id = ?1 COLLATE NOCASE", {label.id});
      if (id_is_taken) known = find(label.id, categories);
    }
    const Label stored{label.id, name, label.description};
    const Key location = known ? *known
                         : id_is_taken
                             ? places_.add(stored, category, "location")
                             : catalog_.added(add_first_location(load_.writer, stored, category), "location");
    if (known && catalog_.is_new(location) && !parent.empty() && !local_ids_) load_.advice = kLocalIdsAdvice;
    if (!known && has_slots_) remark_on_host(label.id);
    described_.visit(location);
    if (known)
      described_.fill({"location", location}, {{"name", label.name}, {"description", label.description}});
    for (std::size_t i = known ? 0 : 1; i < categories.size(); ++i) {
      if (classify(load_.writer, {"location", location}, categories[i])) described_.changed();
    }
    set_position(location, !known);
    set_address(location);
    if (!parent.empty()) {
      const NamePool::Number owner = parent_categories_.add(load_.table.text(kParentCategory));
      children_.push_back({location, load_.table.row(), parent_names_.add(parent, owner)});
    }
  }

  void remark_on_host(std::string_view id) {
    const std::optional<Key> unit = find_unit(load_.db, std::nullopt, id);
    if (!unit || load_.db.exists("SELECT 1 FROM applied_location_assignment WHERE item = ?1", {*unit}))
      return;
    if (!load_.db.exists("SELECT 1 FROM attachment_slot_on_product WHERE relating_product_definition = ?1",
                         {*unit}))
      return;
    load_.remark(
        "host is place",
        fmt::format("the store's host {} is a unit, and is not at the location of that id; to put it "
                    "there, import its log again with host_location",
                    quote_name(id)));
  }

  std::optional<Key> find(const std::string& id, const std::vector<std::string>& categories) {
    for (const std::string& category : categories) {
      if (const auto location = find_location(load_.db, id, category)) return location;
    }
    if (!load_.options.path.empty()) return places_.with_id(id);  // it may have been made as a level
    if (!categories.empty()) return std::nullopt;
    const std::optional<Key> location = find_location(load_.db, id, std::nullopt);
    return location ? location : catalog_.find_by_id(location_naming(), id);
  }

  void set_position(Key location, bool is_new) {
    const auto latitude = load_.table.quantity(kLatitude);
    const auto longitude = load_.table.quantity(kLongitude);
    const auto altitude = load_.table.quantity(kAltitude);
    if (!latitude && !longitude) {
      if (altitude)
        load_.remark("altitude", fmt::format("{} has no latitude and longitude, so its altitude is not kept",
                                             load_.table.row_name(load_.table.row())));
      return;
    }
    if (!latitude || !longitude) fail(ErrorCode::invalid, "a position needs both a latitude and a longitude");
    if (is_new) return new_positions_.add(location, {*latitude, *longitude, altitude});

    if (catalog_.is_new(location)) new_positions_.flush();
    const std::vector<Key> present = representations_of(load_.db, location, "global");
    for (const Key key : present) {
      GlobalPosition old = read_position(load_.db, key);
      if (!same(old.latitude, latitude, "deg") || !same(old.longitude, longitude, "deg")) continue;
      if (!altitude || same(old.altitude, altitude, "m")) return;
      if (old.altitude) described_.replacing("altitude");
      old.altitude = altitude;
      update_position(load_.writer, key, old);
      return described_.changed();
    }
    if (!present.empty()) described_.replacing("position");
    // Of several positions there is no telling which one has moved.
    if (present.size() == 1) {
      const GlobalPosition old = read_position(load_.db, present.front());
      update_position(load_.writer, present.front(),
                      {*latitude, *longitude, altitude ? altitude : old.altitude, old.area});
    } else {
      locate(load_.writer, location, GlobalPosition{*latitude, *longitude, altitude});
    }
    described_.changed();
  }

  void set_address(Key location) {
    Address address;
    Fields fields;
    for (std::size_t i = 0; i < address.size(); ++i) {
      address[i] = load_.text(kAddress + i);
      if (address[i]) fields.push_back({kAddressFields[i], address[i]});
    }
    if (fields.empty()) return;
    const std::vector<Key> present = representations_of(load_.db, location, "address");
    if (present.size() == 1) return described_.fill({"address", present.front()}, fields);
    if (locate(load_.writer, location, address)) described_.changed();
  }

  std::vector<Key> find_parents(NamePool::Number parent) {
    const std::string name(parent_names_.text(parent));
    const std::string_view category_name = parent_categories_.text(parent_names_.owner(parent));
    const Text category = category_name.empty() ? Text() : Text(category_name);
    if (!load_.options.path.empty())
      return {places_.find({name, category_name}, Places::Missing::is_made).value()};
    if (const auto location = catalog_.find_location(name, category)) return {*location};

    const std::vector<std::string> items = split_list(name);
    std::vector<Key> several;
    for (const std::string& item : items) {
      if (const auto location = items.size() > 1 ? catalog_.find_location(item, category) : std::nullopt)
        several.push_back(*location);
    }
    if (several.size() == items.size() && !several.empty()) return several;
    if (category) return {places_.add({name}, category, "parent location")};
    const Error unknown = catalog_.unknown(location_naming(), name);
    throw Error(
        unknown.code(), unknown.what(),
        unknown.hint().empty() || local_ids_ ? "give a parent_category to have it made" : unknown.hint());
  }

  void remark_on_second_parent(Key location, Key parent) {
    const auto other = load_.db.integer(
        "SELECT relating_location FROM location_relationship WHERE related_location = ?1 AND name = ?2",
        {location, kContains});
    if (!other || find_link(load_.db, parent, location, kContains)) return;
    const auto name = [this](Key place) { return qualified_name(load_.db, location_naming(), place); };
    load_.remark("two parents", fmt::format("{} is one place, in both {} and {}; {}", name(location),
                                            name(*other), name(parent), kLocalIdsAdvice));
  }

  void link(const Child& child, const Parents& parents, bool may_have_parent) {
    if (!parents.fault.empty()) return load_.refuse(child.row, kParent, parents.fault);
    if (may_have_parent && parents.keys.size() == 1)
      remark_on_second_parent(child.location, parents.keys.front());
    for (const Key parent : parents.keys) {
      if (find_link(load_.db, parent, child.location, kContains)) continue;
      load_.for_row(child.row, kParent, [&] {
        load_.wrote(child.row, add_link(load_.writer, parent, child.location, kContains));
        load_.count("added", "link");
      });
    }
  }

  Load& load_;
  Catalog catalog_;
  Described described_;
  Places places_;
  NewPositions new_positions_;
  std::optional<LocalIds> local_ids_;
  bool has_slots_ = load_.db.exists("SELECT 1 FROM attachment_slot_on_product");
  NamePool parent_categories_;
  NamePool parent_names_;
  std::vector<Child> children_;
};

}  // namespace location_rows

Subject locations() {
  return {"locations",
          location_rows::kFields,
          [](Load& load) { location_rows::Locations(load).run(); },
          "their places would be missing, and what is within them would not be found",
          ItemKind::location,
          location_rows::add_address_fields};
}

}  // namespace stepstore::imports
