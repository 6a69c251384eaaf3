#include "exchange/kicad/reader.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "exchange/boards/layout_draft.hpp"
#include "exchange/kicad/footprint.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/geometry.hpp"

namespace stepstore::kicad {
namespace {

using namespace placement;

// A version is a date, or a small number before KiCad 5.
constexpr double kOldestVersion = 4;
constexpr double kLastWithRenamedLayers = 20171130;  // KiCad 5
constexpr double kNewestKnownVersion = 20241229;     // KiCad 9

class BoardReader {
 public:
  BoardReader(const File& file, Monitor& monitor, bool skip_errors)
      : file_(file), monitor_(monitor), skip_errors_(skip_errors) {}

  Board read() && {
    read_lists(file_, [&](const List& item) { take(item); });
    read_edge();
    tell("malformed courtyard", courtyard_faults_);
    tell("malformed rule area", area_faults_);
    board_.bans.push_back({Clash::overlap, board_.requirements.size()});
    board_.requirements.push_back({.id = std::string(word_for(Clash::overlap))});
    return std::move(board_);
  }

 private:
  void take(const List& item) {
    if (++items_ % 256 == 0) monitor_.progress("reading the board", items_, 0);
    if (item.name == "version") {
      read_version(item);
    } else if (item.name == "general" && item.find("thickness") != nullptr) {
      board_.thickness = length_of(item.at("thickness"));
      if (board_.thickness < 0) item.at("thickness").refuse("the thickness is negative");
    } else if (item.name == "layers") {
      read_layer_names(item);
    } else if (item.name == "footprint" || item.name == "module") {
      add_footprint(item);
    } else {
      take_drawing(item, {}, std::nullopt);
    }
  }

  // What a board and a footprint may both have.
  void take_drawing(const List& item, const Pose& frame, std::optional<Index> owner) {
    if (item.name == "zone") add_rule_area(item, owner);
    if (is_graphic(item) && layer_of(item) == "Edge.Cuts") on_edge([&] { edge_.add(item, frame); });
  }

  void read_version(const List& item) {
    version_ = item.number();
    if (version_ < kOldestVersion)
      item.refuse("this version of the format is too old", "save the board with KiCad 5 or later");
    if (version_ > kNewestKnownVersion) {
      monitor_.notice(item.located(fmt::format(
          "version {} is newer than KiCad 9's, and is read as that; look at the picture of the board",
          item.text())));
    }
  }

  // KiCad 5 writes the names that the user has given to the copper layers.
  void read_layer_names(const List& layers) {
    if (version_ > kLastWithRenamedLayers) return;
    for (const List& layer : layers.lists) {
      if (layer.name == "0") sides_[layer.text()] = Side::top;
      if (layer.name == "31") sides_[layer.text()] = Side::bottom;
    }
  }

  // Null if it is on neither outer copper layer.
  [[nodiscard]] std::optional<Side> side_of(const List& item) const {
    std::optional<Side> side;
    for (const List& list : item.lists) {
      for (std::size_t i = 0; (list.name == "layer" || list.name == "layers") && i < list.words.size(); ++i) {
        const auto found = sides_.find(list.text(i));
        if (found != sides_.end())
          side = side.value_or(found->second) == found->second ? found->second : Side::both;
      }
    }
    return side;
  }

  void add_footprint(const List& item) {
    const std::optional<Side> side = side_of(item);
    if (!side || side == Side::both) item.refuse("the footprint is on neither F.Cu nor B.Cu");
    Footprint footprint = read_footprint(item, *side);
    const Index index = board_.components.size();
    spend(item, footprint.component.outline);
    board_.components.push_back(std::move(footprint.component));
    for (Obstacle& obstacle : footprint.obstacles) {
      spend(item, obstacle.outline);
      board_.obstacles.emplace_back(std::move(obstacle)).component = index;
    }
    courtyard_faults_.insert(courtyard_faults_.end(), footprint.faults.begin(), footprint.faults.end());
    const Pose frame = frame_of(item);
    for (const List& member : item.lists) take_drawing(member, frame, index);
  }

  void spend(const List& item, const Outline& outline) {
    try {
      draft_.spend(boards::chords_of(outline));
    } catch (const Error& error) {
      item.refuse(error.what());
    }
  }

  // Its points are the board's, even in a footprint.
  void add_rule_area(const List& zone, std::optional<Index> owner) {
    const List* rules = zone.find("keepout");
    const List* footprints = rules != nullptr ? rules->find("footprints") : nullptr;
    const std::optional<Side> side = side_of(zone);
    if (footprints == nullptr || footprints->text() != "not_allowed" || !side) return;
    std::vector<Outline> pieces;
    try {
      Sketch sketch;
      for (const List& member : zone.lists) {
        if (member.name == "polygon") sketch.add(member);
      }
      pieces = pieces_of(sketch.loops("the rule area"));
    } catch (const Error& error) {
      area_faults_.emplace_back(error.what());
      pieces.emplace_back();
    }
    std::string name(trim(zone.find("name") != nullptr ? zone.at("name").text() : ""));
    if (owner) name = board_.components[*owner].id + "-KEEPOUT";
    for (Outline& piece : pieces) {
      spend(zone, piece);
      draft_.add_area(*side, std::move(piece), {name, Limits{.permitted = false}, owner});
    }
  }

  template <typename Work>
  void on_edge(Work work) {
    if (is_edge_skipped_) return;
    try {
      work();
    } catch (const Error& error) {
      if (!skip_errors_)
        throw Error(error.code(), error.what(), "mend it in KiCad, or add skip errors to leave the edge out");
      monitor_.notice(fmt::format("{}; the board has no outline", error.what()));
      is_edge_skipped_ = true;
    }
  }

  void read_edge() {
    on_edge([&] { board_.outline = edge_.loops("the board's edge"); });
    if (board_.outline.empty() && !is_edge_skipped_)
      monitor_.notice(fmt::format("{} has no edge on Edge.Cuts, so the board has no outline", file_.name));
    const auto pieces = std::ranges::count(which_are_edges(board_.outline), true);
    if (pieces > 1) {
      monitor_.notice(
          fmt::format("the board is in {} pieces; overhang knows them all, but a spacing takes all but the "
                      "largest for cut-outs",
                      pieces));
    }
  }

  void tell(std::string_view noun, const std::vector<std::string>& faults) {
    if (!faults.empty())
      monitor_.notice(
          fmt::format("{} will be unchecked (first: {})", counted(faults.size(), noun), faults.front()));
  }

  File file_;
  Monitor& monitor_;
  bool skip_errors_;
  boards::LayoutDraft draft_;
  Board& board_ = draft_.board;
  double version_ = 0;
  std::map<std::string, Side> sides_{
      {"F.Cu", Side::top}, {"B.Cu", Side::bottom}, {"F&B.Cu", Side::both}, {"*.Cu", Side::both}};
  Sketch edge_;
  bool is_edge_skipped_ = false;
  std::vector<std::string> courtyard_faults_;
  std::vector<std::string> area_faults_;
  std::size_t items_ = 0;
};

}  // namespace

Board read_board(const File& file, Monitor& monitor, bool skip_errors) {
  return BoardReader(file, monitor, skip_errors).read();
}

}  // namespace stepstore::kicad
