#include "exchange/idf/reader.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "exchange/idf/library.hpp"
#include "exchange/idf/loops.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::idf {
namespace {

using placement::Board;
using placement::Component;
using placement::Limits;
using placement::Side;

// Over all components, each of which has its own copy of its package's outline.
constexpr std::size_t kMaxChordsOnBoard = 50'000'000;

// These say nothing of where components may sit.
constexpr std::array<std::string_view, 6> kIgnoredSections{"OTHER_OUTLINE", "ROUTE_OUTLINE", "ROUTE_KEEPOUT",
                                                           "VIA_KEEPOUT",   "DRILLED_HOLES", "NOTES"};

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
      placement::Area area{.side = side};
      read_shape([&] {
        area.outline = read_outline({next, end}, unit_);
        if (area.outline.empty()) heading.refuse("the area's outline encloses nothing");
      });
      add_area(section.name, heading, std::move(area));
      next = end;
    }
  }

  void add_area(std::string_view section, const Record& heading, placement::Area area) {
    const bool is_region = section == "PLACE_REGION";
    const bool permitted = section == "PLACE_OUTLINE";
    if (is_region) {
      heading.expect_fields(2, 2, "a side and a group's name");
    } else {
      heading.expect_fields(permitted ? 1 : 2, permitted ? 2 : 3, "a side and a height");
    }
    const std::string_view name = is_region ? heading.fields[1] : "";
    area.id = unused_id(name, is_region ? "REGION" : permitted ? "KEEPIN" : "KEEPOUT");
    board_.areas.push_back(std::move(area));
    if (!is_region) restrict_last_area(heading, permitted);
  }

  // `name` if it is free, else that or `stem` with the next number.
  std::string unused_id(std::string_view name, std::string_view stem) {
    if (!name.empty() && area_ids_.emplace(name).second) return std::string(name);
    std::size_t& count = counts_.try_emplace(name.empty() ? stem : name, name.empty() ? 0 : 1).first->second;
    while (true) {
      std::string id = fmt::format("{}-{}", name.empty() ? stem : name, ++count);
      if (area_ids_.insert(id).second) return id;
    }
  }

  // A height of 0 sets no limit in a place outline, and bars everything in a keep-out.
  void restrict_last_area(const Record& heading, bool permitted) {
    Limits limits{.permitted = permitted};
    const double height = heading.fields.size() > 1 ? unit_.size(heading, 1, "the height") : 0;
    if (height > 0) limits.max_height = height;
    if (heading.fields.size() > 2 && unit_.size(heading, 2, "the least height") > 0) {
      monitor_.notice(heading.located("the keep-out's least height is not used"));
    }
    board_.restrictions.push_back(
        {.area = board_.areas.size() - 1, .requirement = board_.requirements.size(), .limits = limits});
    board_.requirements.push_back(
        {.id = board_.areas.back().id, .type = placement::RequirementType::item_restricted});
  }

  void read_components(const Section& section) {
    for (std::size_t i = 0; i < section.records.size(); i += 2) {
      const Record& names = section.records[i];
      names.expect_fields(3, 3, "a component (package, part number, designator)");
      if (i + 1 == section.records.size()) names.refuse("the component's position is missing");
      Component component{.id = std::string(trim(names.fields[2]).empty() ? "NOREFDES" : names.fields[2]),
                          .part = std::string(names.fields[1]),
                          .package = std::string(names.fields[0])};
      read_position(section.records[i + 1], component);
      if (library_ != nullptr) give_shape(names, component);
      board_.components.push_back(std::move(component));
    }
  }

  void read_position(const Record& record, Component& component) const {
    const std::size_t turn = is_version_2_ ? 2 : 3;
    record.expect_fields(turn + 2, turn + 3,
                         is_version_2_ ? "a position (x, y, rotation, side, status)"
                                       : "a position (x, y, offset, rotation, side, status)");
    component.position = {unit_.length(record, 0, "x"), unit_.length(record, 1, "y")};
    if (!is_version_2_) component.offset = unit_.length(record, 2, "the mounting offset");
    component.rotation = record.number(turn, "the rotation");
    component.side = static_cast<Side>(record.choice(turn + 1, "side", {"TOP", "BOTTOM"}));
    const bool has_status = record.fields.size() > turn + 2;
    if (has_status &&
        record.choice(turn + 2, "status", {"UNPLACED", "PLACED", "FIXED", "MCAD", "ECAD"}) == 0) {
      component.position.reset();
    }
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
    chords_ += package->chords;
    if (chords_ > kMaxChordsOnBoard) {
      names.refuse(
          fmt::format("the components' outlines take more than {} straight edges", kMaxChordsOnBoard));
    }
    component.outline = package->outline;
    component.height = package->height;
  }

  bool is_version_2_;
  LengthUnit unit_;
  Library* library_;
  bool skip_errors_;
  Monitor& monitor_;
  Board board_;
  std::set<std::string> area_ids_;
  std::map<std::string_view, std::size_t> counts_;
  std::size_t chords_ = 0;
  std::set<std::string> skipped_;
  bool has_met_unlisted_ = false;
};

// What a component can lack or have that its checks would not show.
struct Oddity {
  bool (*is_of)(const Component&);
  std::string_view consequence;
};

constexpr std::array<Oddity, 4> kOddities{{
    {[](const Component& c) { return c.outline.empty(); }, "without an outline will be unchecked"},
    {[](const Component& c) { return !c.position; }, "not yet placed will be left out of the checks"},
    {[](const Component& c) { return c.height == 0.0; }, "of height 0 will count as flat"},
    {[](const Component& c) { return c.offset < 0; },
     "with a negative offset will count as sunk into the board"},
}};

void report_oddities(const Board& board, Monitor& monitor) {
  for (const auto& [is_of, consequence] : kOddities) {
    const auto first = std::ranges::find_if(board.components, is_of);
    if (first == board.components.end()) continue;
    const auto count = static_cast<std::size_t>(std::ranges::count_if(board.components, is_of));
    monitor.notice(
        fmt::format("{} {} (first: {})", counted(count, "component"), consequence, quote_name(first->id)));
  }
}

}  // namespace

Board read_board(const File& board, const std::optional<File>& library, Monitor& monitor, bool skip_errors) {
  SectionReader sections(board);
  const Header header = read_header(sections, board, FileKind::board);
  std::optional<Library> packages;
  if (library) packages.emplace(*library, monitor);
  Board result =
      BoardReader(header, packages ? &*packages : nullptr, skip_errors, monitor).read(sections, board);
  report_oddities(result, monitor);
  if (packages) packages->report_unused_faults(monitor);
  return result;
}

}  // namespace stepstore::idf
