#include <algorithm>
#include <set>
#include <unordered_map>

#include "store/base/text.hpp"
#include "store/model/placement/area_names.hpp"
#include "store/model/placement/geometry.hpp"
#include "store/model/placement/new_layout_parts.hpp"
#include "store/model/placement/requirements.hpp"
#include "store/model/placement/waivers.hpp"

namespace stepstore::placement {
namespace {

constexpr std::string_view kAreaNoun = "area";

Box box_around(const Area& area) { return area.outline.empty() ? Box() : box_of(area.outline.front()); }

// Whether more than half of what the two cover is covered by both.
bool mostly_coincide(const Box& a, const Box& b) {
  const auto extent = [](Point size) { return std::max(size.x, 0.0) * std::max(size.y, 0.0); };
  const double shared = extent({std::min(a.high.x, b.high.x) - std::max(a.low.x, b.low.x),
                                std::min(a.high.y, b.high.y) - std::max(a.low.y, b.low.y)});
  return 2 * shared > extent(a.size()) + extent(b.size()) - shared;
}

bool have_one_purpose(const AreaOrigin& one, const AreaOrigin& other) {
  if (!one.limits || !other.limits) return !one.limits && !other.limits;
  return one.limits->permitted == other.limits->permitted && one.owner.has_value() == other.owner.has_value();
}

class AreaUpdate {
 public:
  explicit AreaUpdate(LayoutUpdate& update)
      : update_(update), writer_(update.writer), board_(update.stored), given_(update.layout.areas) {
    for (const Restriction& restriction : board_.restrictions)
      restrictions_[restriction.area].push_back(&restriction);
    for (const Requirement& requirement : board_.requirements) names_.reserve(requirement.id);
    for (const Area& area : board_.areas) {
      names_.reserve(area.id);
      origins_.push_back(area.origin);
    }
    if (std::ranges::none_of(board_.areas, [](const Area& area) { return area.origin.has_value(); }))
      infer_origins();
  }

  void run() {
    const Matching matching = match();
    for (Index i = 0; i < given_.size(); ++i) {
      if (const std::optional<Index> stored = matching.stored_of(i)) {
        revise(*stored, given_[i]);
      } else {
        add(given_[i]);
      }
    }
    for (Index i = 0; i < board_.areas.size(); ++i) {
      if (origins_[i] && !matching.is_kept(i)) retire(i);
    }
  }

 private:
  // The one that the layout made, if it is still there.
  const Restriction* own_restriction(Index area, std::string_view name) {
    for (const Restriction* restriction : restrictions_[area]) {
      if (board_.requirements[restriction->requirement].id == name) return restriction;
    }
    return nullptr;
  }

  // A store of format 1 does not say which areas came with a layout, but their ids do.
  void infer_origins() {
    std::set<std::string_view> regions;
    for (const Area& area : given_) {
      if (!area.origin->limits) regions.insert(area.id);
    }
    for (Index i = 0; i < board_.areas.size(); ++i) {
      const std::string& id = board_.areas[i].id;
      if (!AreaNames::is_numbered(id) && !regions.contains(id)) continue;
      origins_[i] = {.name = id};
      const Restriction* own = own_restriction(i, id);
      if (own != nullptr && !regions.contains(id))
        origins_[i]->limits = {own->limits.permitted, own->limits.max_height};
    }
  }

  [[nodiscard]] Matching match() const {
    std::vector<Box> boxes(board_.areas.size());
    std::unordered_map<std::string_view, std::vector<Index>> by_name;
    for (Index i = 0; i < boxes.size(); ++i) {
      if (!origins_[i]) continue;
      boxes[i] = box_around(board_.areas[i]);
      // One of unknown shape has nothing else to be known by.
      if (!AreaNames::is_numbered(origins_[i]->name) || boxes[i].empty())
        by_name[origins_[i]->name].push_back(i);
    }
    const BoxIndex index(boxes);
    const auto namesakes = [&](Index i) { return by_name[given_[i].id]; };
    const auto nearby = [&](Index i) {
      return given_[i].outline.empty() ? std::vector<Index>() : index.meeting(box_around(given_[i]));
    };
    const auto is_alike = [&](Index a, Index b) { return have_one_purpose(*origins_[a], *given_[b].origin); };
    const auto shares_side = [&](Index a, Index b) { return board_.areas[a].side == given_[b].side; };
    const auto shares_shape = [&](Index a, Index b) {
      return is_alike(a, b) && is_same_shape(board_.areas[a].outline, given_[b].outline);
    };
    Matching matching(board_.areas.size(), given_.size());
    matching.pair_up(namesakes, is_alike);
    matching.pair_up(nearby, [&](Index a, Index b) {
      return shares_side(a, b) && shares_shape(a, b) && origins_[a]->limits == given_[b].origin->limits;
    });
    matching.pair_up(nearby, [&](Index a, Index b) { return shares_side(a, b) && shares_shape(a, b); });
    matching.pair_up(nearby, shares_shape);
    matching.pair_up(nearby, [&](Index a, Index b) {
      return is_alike(a, b) && shares_side(a, b) && mostly_coincide(boxes[a], box_around(given_[b]));
    });
    return matching;
  }

  void remember(Key area, const std::string& name, const AreaOrigin& given) {
    set_origin(writer_, area, {name, given.limits}, update_.key_of(given.owner));
  }

  void restrict(Key area, const std::string& name, const Limits& limits) {
    add_restriction(writer_, area, requirement_called(writer_, board_.key, name), limits);
  }

  void add(Area area) {
    const AreaOrigin& origin = *area.origin;
    area.id = names_.take(area.id, origin.limits);
    const Key key = add_area(writer_, board_.key, area);
    remember(key, area.id, origin);
    if (origin.limits) restrict(key, area.id, *origin.limits);
    update_.note(kAreaNoun, "came", quote_name(area.id));
  }

  void revise(Index index, const Area& given) {
    const Area& area = board_.areas[index];
    const AreaOrigin& before = *origins_[index];
    Fields fields{{"mounting_surface", word_for(given.side)}};
    if (!is_same_shape(area.outline, given.outline))
      fields.push_back({"outline", store_outline(writer_, given.outline)});
    if (writer_.update(kAspects, area.key, fields)) {
      end_waivers(writer_, {kAspects, area.key});
      update_.note(kAreaNoun, "changed outline or side", quote_name(area.id));
    }
    if (const std::optional<Limits>& limits = given.origin->limits; limits != before.limits) {
      if (const Restriction* own = own_restriction(index, before.name)) {
        writer_.update(kRestrictions, own->key, {{"maximum_positive_component_height", limits->max_height}});
      } else {
        restrict(area.key, before.name, *limits);
      }
      update_.note(kAreaNoun, "changed height limit", quote_name(area.id));
    }
    remember(area.key, before.name, *given.origin);
  }

  // One that somebody has restricted, or confined a group to, stays for that purpose alone.
  void retire(Index index) {
    const Area& area = board_.areas[index];
    const std::string& name = origins_[index]->name;
    const Restriction* own = origins_[index]->limits ? own_restriction(index, name) : nullptr;
    const bool is_in_use =
        restrictions_[index].size() > (own != nullptr ? 1U : 0U) ||
        writer_.db().exists("SELECT 1 FROM shape_aspect_relationship WHERE area = ?1", {area.key});
    update_.note(kAreaNoun, is_in_use ? "not in the layout, but kept for a group or a restriction" : "went",
                 quote_name(area.id));
    if (!is_in_use) return writer_.erase({kAspects, area.key});
    if (own != nullptr) writer_.erase({kRestrictions, own->key});
    remember(area.key, name, {});
  }

  LayoutUpdate& update_;
  Writer& writer_;
  const Board& board_;
  const std::vector<Area>& given_;
  std::vector<std::optional<AreaOrigin>>
      origins_;  // of the stored areas; null for one that was added by hand
  std::unordered_map<Index, std::vector<const Restriction*>> restrictions_;  // by area
  AreaNames names_;
};

}  // namespace

void update_areas(LayoutUpdate& update) { AreaUpdate(update).run(); }

}  // namespace stepstore::placement
