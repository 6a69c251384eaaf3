#include "exchange/idf/reader.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "exchange/idf/library.hpp"
#include "exchange/idf/obstacles.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::idf {
namespace {

using placement::Board;
using placement::Component;
using placement::Limits;
using placement::Side;

// These say nothing of where components may sit.
constexpr std::array<std::string_view, 4> kIgnoredSections{"ROUTE_OUTLINE", "ROUTE_KEEPOUT", "VIA_KEEPOUT",
                                                           "NOTES"};

class BoardReader {
 public:
  // `library` may be null.
  BoardReader(const Header& header, Library* library, bool skip_errors, Monitor& monitor)
      : is_version_2_(header.is_version_2),
        unit_(name_and_unit(header), name_and_unit(header).fields.size() - 1),
        library_(library),
        skip_errors_(skip_errors),
        monitor_(monitor) {
    const std::vector<std::string_view>& fields = name_and_unit(header).fields;
    board_.id = join({fields.begin(), fields.end() - 1}, " ");
  }

  Board read(SectionReader& sections, const File& file) {
    bool has_placement = false;
    while (const std::optional<Section> section = sections.next()) {
      monitor_.progress("reading the board", board_.areas.size(), 0);
      if (section->name == "BOARD_OUTLINE" || section->name == "PANEL_OUTLINE") {
        read_board_outline(*section);
      } else if (section->name == "PLACE_OUTLINE" || section->name == "PLACE_KEEPOUT" ||
                 section->name == "PLACE_REGION") {
        read_areas(*section);
      } else if (section->name == "OTHER_OUTLINE") {
        obstacles_.read_other_outline(*section);
      } else if (section->name == "DRILLED_HOLES") {
        obstacles_.read_holes(*section);
      } else if (section->name == "PLACEMENT") {
        has_placement = true;
        read_components(*section);
      } else if (std::ranges::count(kIgnoredSections, section->name) == 0) {
        section->report_as_unknown(monitor_);
      }
    }
    if (board_.outline.empty())
      fail(ErrorCode::format, "{} has no .BOARD_OUTLINE; is it cut off?", file.name);
    if (!has_placement)
      monitor_.notice(fmt::format("{} has no .PLACEMENT section; is it cut off?", file.name));
    obstacles_.finish(monitor_);
    if (!stand_ins_.empty()) {
      monitor_.notice(fmt::format(
          "{} took the only library entry for the package, which has another part number (first: {})",
          counted(stand_ins_.size(), "component"), stand_ins_.front()));
    }
    return std::move(board_);
  }

 private:
  // The last record, since some programs wrap the first. The name may have blanks and no quotes.
  static const Record& name_and_unit(const Header& header) {
    const std::size_t last = header.section.records.size() - 1;
    return header.section.at(std::max<std::size_t>(last, 1), "the board's name and unit");
  }

  // Runs `read`, which reads the shape of an area or a component. The board can do without one.
  template <typename Read>
  void read_shape(Read read) {
    try {
      read();
    } catch (const Error& error) {
      if (!skip_errors_) {
        throw Error(error.code(), error.what(),
                    error.hint().empty() ? "add skip errors to leave that shape out, and its checks unchecked"
                                         : error.hint());
      }
      if (skipped_.emplace(error.what()).second)
        monitor_.notice(fmt::format("{}; that shape is left out", error.what()));
    }
  }

  void read_board_outline(const Section& section) {
    if (!board_.outline.empty()) section.opening.refuse("the board has an outline already");
    const Record& thickness = section.at(0, "the thickness");
    thickness.expect_fields(1, 1, "the board's thickness");
    board_.thickness = unit_.size(thickness, 0, "the thickness");
    // Slots that break through the edge are drawn as cut-outs across it, so each loop is checked alone.
    board_.outline = read_loops(std::span(section.records).subspan(1), unit_);
    if (board_.outline.empty()) section.opening.refuse("the board's outline encloses nothing");
  }

  // A record that begins with a side heads each area. A place outline of 2.0 has none.
  void read_areas(const Section& section) {
    const auto is_heading = [](const Record& record) { return !parse_number(record.fields[0]); };
    const bool needs_heading = section.name != "PLACE_OUTLINE";
    if (!is_heading(section.at(0, "its outline")) && needs_heading) {
      section.records.front().refuse("expected TOP, BOTTOM or BOTH before the outline");
    }
    for (auto next = section.records.begin(); next != section.records.end();) {
      const Record heading = is_heading(*next) ? *next++ : Record{next->file, next->line, {"BOTH"}};
      const auto side = static_cast<Side>(heading.choice(0, "side", {"TOP", "BOTTOM", "BOTH"}));
      const auto end = std::find_if(next, section.records.end(), is_heading);
      placement::Outline outline;
      read_shape([&] {
        outline = read_outline({next, end}, unit_);
        if (outline.empty()) heading.refuse("the area's outline encloses nothing");
      });
      draft_.add_area(side, std::move(outline), origin_of(section.name, heading));
      next = end;
    }
  }

  // A height of 0 sets no limit in a place outline, and bars everything in a keep-out.
  placement::AreaOrigin origin_of(std::string_view section, const Record& heading) {
    if (section == "PLACE_REGION") {
      heading.expect_fields(2, 2, "a side and a group's name");
      return {.name = std::string(heading.fields[1])};
    }
    Limits limits{.permitted = section == "PLACE_OUTLINE"};
    heading.expect_fields(limits.permitted ? 1 : 2, limits.permitted ? 2 : 3, "a side and a height");
    const double height = heading.fields.size() > 1 ? unit_.size(heading, 1, "the height") : 0;
    if (height > 0) limits.max_height = height;
    if (heading.fields.size() > 2 && unit_.size(heading, 2, "the least height") > 0) {
      monitor_.notice(heading.located("the keep-out's least height is not used"));
    }
    return {.limits = limits};
  }

  void read_components(const Section& section) {
    for (auto next = section.records.begin(); next != section.records.end();) {
      const Record& names = *next++;
      names.expect_fields(3, 3, "a component (package, part number, designator)");
      if (next == section.records.end()) names.refuse("the component's position is missing");
      Component component{
          .id = std::string(trim(names.fields[2]).empty() ? boards::kNoDesignator : names.fields[2]),
          .part = std::string(names.fields[1]),
          .package = std::string(names.fields[0])};
      const Record& position = *next++;
      read_position(position, component);
      if (position.fields.size() > status_field()) {
        read_status(position, status_field(), component);
      } else if (next != section.records.end() && next->fields.size() == 1) {
        read_status(*next++, 0, component);
      }
      if (library_ != nullptr) give_shape(names, component);
      board_.components.push_back(std::move(component));
    }
  }

  // Of a position. Some programs wrap the line there.
  [[nodiscard]] std::size_t status_field() const { return is_version_2_ ? 4 : 5; }

  static void read_status(const Record& record, std::size_t field, Component& component) {
    if (record.choice(field, "status", {"UNPLACED", "PLACED", "FIXED", "MCAD", "ECAD"}) == 0)
      component.position.reset();
  }

  void read_position(const Record& record, Component& component) const {
    const std::size_t turn = status_field() - 2;
    record.expect_fields(turn + 2, turn + 3,
                         is_version_2_ ? "a position (x, y, rotation, side, status)"
                                       : "a position (x, y, offset, rotation, side, status)");
    component.position = {unit_.length(record, 0, "x"), unit_.length(record, 1, "y")};
    if (!is_version_2_) component.offset = unit_.length(record, 2, "the mounting offset");
    component.rotation = record.number(turn, "the rotation");
    component.side = static_cast<Side>(record.choice(turn + 1, "side", {"TOP", "BOTTOM"}));
  }

  void give_shape(const Record& names, Component& component) {
    const Package* package = nullptr;
    read_shape([&] {
      package = library_->use(component.package, component.part);
      if (package != nullptr || std::exchange(has_met_unlisted_, true)) return;
      monitor_.notice(
          names.located(fmt::format("the library has no entry with the package {} and the part number {}",
                                    quote(component.package), quote(component.part))));
    });
    if (package == nullptr) return;
    if (!library_->has(component.package, component.part))
      stand_ins_.push_back(
          names.located(fmt::format("{} of package {}", quote_name(component.id), quote(component.package))));
    blame_on(names, [&] { draft_.spend(package->chords); });
    component.outline = package->outline;
    component.height = package->height;
  }

  bool is_version_2_;
  LengthUnit unit_;
  Library* library_;
  bool skip_errors_;
  Monitor& monitor_;
  boards::LayoutDraft draft_;
  Board& board_ = draft_.board;
  ObstacleReader obstacles_{draft_, unit_};
  std::vector<std::string> stand_ins_;  // the components whose part number the library lacks
  std::set<std::string> skipped_;
  bool has_met_unlisted_ = false;
};

}  // namespace

Board read_board(const File& board, const std::optional<File>& library, Monitor& monitor, bool skip_errors) {
  SectionReader sections(board);
  const Header header = read_header(sections, board, FileKind::board);
  std::optional<Library> packages;
  if (library) packages.emplace(*library, monitor);
  Board result =
      BoardReader(header, packages ? &*packages : nullptr, skip_errors, monitor).read(sections, board);
  if (packages) packages->report_unused_faults(monitor);
  return result;
}

}  // namespace stepstore::idf
