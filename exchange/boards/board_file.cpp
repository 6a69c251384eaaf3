#include "exchange/boards/board_file.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "exchange/io/encoding.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/bans.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::boards {
namespace {

using namespace placement;

struct Oddity {
  bool (*is_of)(const Component&);
  std::string_view consequence;
};

constexpr std::array<Oddity, 4> kOddities{{
    {[](const Component& c) { return c.outline.empty() && !c.is_gone; },
     "without an outline will be unchecked"},
    {[](const Component& c) { return !c.position && !c.is_gone; },
     "not yet placed will be left out of the checks"},
    {[](const Component& c) { return c.height == 0.0; }, "of height 0 will count as flat"},
    {[](const Component& c) { return c.offset < 0; },
     "with a negative offset will count as sunk into the board"},
}};

void comment_on(Writer& writer, Key key) {
  const Board board = load_board(writer.db(), key).value();
  report_oddities(board, writer.monitor());
  point_out_clashes(board, writer.monitor());
}

std::string as_text(const std::string& name) { return name.starts_with('"') ? name : quote(name); }

std::string contents_of(const Board& layout) {
  return fmt::format("{} and {}", counted(layout.components.size(), "component"),
                     counted(layout.areas.size(), "area"));
}

std::string add_new_board(Writer& writer, const InputText& input, Key source, const Board& layout) {
  Database& db = writer.db();
  const Matches namesakes = match_name(db, board_naming(), layout.id);
  const std::string earlier = namesakes.keys.empty() ? "" : board_name(db, namesakes.keys.front());
  const Key key = board_key(source);
  writer.ensure("product", key, {{"kind", "part"}, {"id", layout.id}, {"source", source}});
  add_board(writer, part_view(writer, key), layout.thickness, layout.outline);
  apply_layout(writer, key, layout, PartShapes::given);
  for (const Ban& ban : layout.bans) forbid(writer, key, ban.clash);
  if (!earlier.empty()) {
    writer.monitor().notice(
        fmt::format("the store had a board {} already, and this one has none of its requirements; if the "
                    "file is a new layout "
                    "of it, undo this import and write: import {} with board = {}",
                    quote_name(layout.id), quote(input.name()), as_text(earlier)));
  }
  comment_on(writer, key);
  return fmt::format("imported board {} with {}", board_name(db, key), contents_of(layout));
}

}  // namespace

InputText::InputText(const std::string& path, std::string_view format, std::size_t max_bytes,
                     const Text& encoding, Monitor& monitor)
    : name_(printable(path)) {
  if (InputFile(path).size() > max_bytes)
    fail(ErrorCode::limit, "{} is larger than the {} MiB that {} may be", quote(name_), max_bytes >> 20U,
         format);
  source_ = examine_file(path, monitor);
  const std::string bytes = read_file(path, max_bytes);
  MemorySource sample(bytes);
  const std::string used = encoding ? *encoding : detect_encoding(sample);
  if (!encoding && !used.starts_with("UTF-")) {
    monitor.notice(
        fmt::format(R"({} is read as {}; if that is wrong, import it with: encoding "NAME")", name_, used));
  }
  try {
    text_ = to_utf8(bytes, used);
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("{}: {}", name_, error.what()), error.hint());
  }
}

Key InputText::keep(Writer& writer, std::string_view schema) const {
  const std::optional<Key> known = find_source(writer.db(), source_.sha256);
  return known ? *known : keep_source(writer, source_, {{"schema", schema}});
}

std::string without_extension(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  return dot != std::string::npos && path[dot] == '.' ? path.substr(0, dot) : path;
}

void report_oddities(const Board& board, Monitor& monitor) {
  for (const auto& [is_of, consequence] : kOddities) {
    const auto first = std::ranges::find_if(board.components, is_of);
    if (first == board.components.end()) continue;
    const auto count = static_cast<std::size_t>(std::ranges::count_if(board.components, is_of));
    monitor.notice(
        fmt::format("{} {} (first: {})", counted(count, "component"), consequence, quote_name(first->id)));
  }
}

Key board_key(Key source) { return make_key({"board", source}); }

std::string store_layout(Writer& writer, const InputText& input, Key source, const Board& layout,
                         const ImportOptions& options, PartShapes shapes) {
  if (!options.board) return add_new_board(writer, input, source, layout);
  const std::vector<std::string> changes = apply_layout(writer, *options.board, layout, shapes);
  for (const std::string& line : changes) writer.monitor().notice(line);
  comment_on(writer, *options.board);
  const std::string name = board_name(writer.db(), *options.board);
  if (changes.empty()) return fmt::format("board {} has this layout already; nothing on it changed", name);
  return fmt::format("imported a new layout of board {} with {}", name, contents_of(layout));
}

std::string imported_before(const Board& stored, std::string_view outcome) {
  const std::string name = name_of(stored);
  return fmt::format(
      "board {} has been imported before; {}; to give it this layout again, add: with board = {}", name,
      outcome, as_text(name));
}

}  // namespace stepstore::boards
