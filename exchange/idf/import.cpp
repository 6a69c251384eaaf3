#include "exchange/idf/import.hpp"

#include <array>
#include <map>
#include <tuple>

#include "exchange/idf/reader.hpp"
#include "exchange/io/encoding.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/requirements.hpp"
#include "store/model/placement/waivers.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore::idf {
namespace {

using placement::Board;
using placement::Component;

constexpr std::array<std::string_view, 5> kLibraryExtensions{".emp", ".lib", ".ldf", ".idl", ".pro"};

std::string without_extension(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  return dot != std::string::npos && path[dot] == '.' ? path.substr(0, dot) : path;
}

Text library_beside(const std::string& board) {
  for (const std::string_view extension : kLibraryExtensions) {
    for (const std::string& spelling : {std::string(extension), ascii_upper(extension)}) {
      const std::string path = without_extension(board) + spelling;
      if (file_exists(path) && sniff(read_head(path, kSniffedBytes)) == FileKind::library) return path;
    }
  }
  return std::nullopt;
}

class InputText {
 public:
  InputText(const std::string& path, const Text& encoding, Monitor& monitor) : name_(printable(path)) {
    if (InputFile(path).size() > kLargestFile) {
      fail(ErrorCode::limit, "{} is larger than the {} MiB that an IDF file may be", quote(name_),
           kLargestFile >> 20U);
    }
    source_ = examine_file(path, monitor);
    const std::string bytes = read_file(path, kLargestFile);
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

  [[nodiscard]] File file() const { return {name_, text_}; }
  [[nodiscard]] bool is_kept(Database& db) const { return find_source(db, source_.sha256).has_value(); }

  Key keep(Writer& writer, std::string_view schema) const {
    const std::optional<Key> known = find_source(writer.db(), source_.sha256);
    return known ? *known : keep_source(writer, source_, {{"schema", schema}});
  }

 private:
  std::string name_;
  SourceFile source_;
  std::string text_;
};

void add_components(Writer& writer, Key board, const std::vector<Component>& components) {
  std::map<std::string, Key> views;
  std::uint64_t done = 0;
  for (const Component& component : components) {
    writer.monitor().progress("adding components", done++, components.size());
    const std::string& id = trim(component.part).empty() ? component.package : component.part;
    if (!trim(id).empty() && !views.contains(id)) {
      const std::optional<Key> part = find_part(writer.db(), id);
      views[id] = part_view(writer, part ? *part : add_part(writer, {id}));
    }
    add_component(writer, board, component,
                  {.part_view = views.contains(id) ? std::optional(views[id]) : std::nullopt});
  }
}

void add_areas(Writer& writer, Key key, const Board& board) {
  std::vector<Key> areas;
  areas.reserve(board.areas.size());
  for (const placement::Area& area : board.areas) areas.push_back(add_area(writer, key, area));
  for (const placement::Restriction& restriction : board.restrictions) {
    const Key requirement =
        placement::requirement_called(writer, key, board.requirements[restriction.requirement].id);
    add_restriction(writer, areas[restriction.area], requirement, restriction.limits);
  }
}

void add_whole_board(Writer& writer, Key key, Key source, const Board& board) {
  writer.ensure("product", key, {{"kind", "part"}, {"id", board.id}, {"source", source}});
  add_board(writer, part_view(writer, key), board.thickness, board.outline);
  add_components(writer, key, board.components);
  add_areas(writer, key, board);
}

// Finds a stored component among those of the file, although it may have been moved since.
class ComponentFinder {
 public:
  explicit ComponentFinder(const std::vector<Component>& components) {
    for (const Component& component : components) ++uses_of_id_[component.id];
    for (const Component& component : components) by_identity_.emplace(identity_of(component), &component);
  }

  // Null if there is none.
  [[nodiscard]] const Component* find(const Component& stored) const {
    const auto found = by_identity_.find(identity_of(stored));
    return found == by_identity_.end() ? nullptr : found->second;
  }

 private:
  using Identity = std::tuple<std::string_view, std::string_view, double, double>;

  // Only their positions tell those of one designator apart.
  [[nodiscard]] Identity identity_of(const Component& component) const {
    const auto uses = uses_of_id_.find(component.id);
    const bool is_repeated = uses != uses_of_id_.end() && uses->second > 1;
    const placement::Point at = is_repeated ? component.pose().origin : placement::Point{};
    return {component.id, component.package, at.x, at.y};
  }

  std::map<std::string_view, std::size_t> uses_of_id_;
  std::map<Identity, const Component*> by_identity_;
};

// Returns how many components it changed.
std::size_t give_shapes(Writer& writer, const Board& stored, const Board& read, bool replace) {
  const ComponentFinder in_file(read.components);
  std::size_t changed = 0;
  for (const Component& component : stored.components) {
    const Component* given = in_file.find(component);
    const bool has_shape = component.height || !component.outline.empty();
    if (given == nullptr || !given->height || (has_shape && !replace)) continue;
    const Fields shape{{"outline", store_outline(writer, given->outline)}, {"height", given->height}};
    if (!writer.update(placement::kComponents, component.key, shape)) continue;
    placement::end_waivers(writer, {placement::kComponents, component.key});
    ++changed;
  }
  return changed;
}

}  // namespace

std::string import_board(Writer& writer, const std::string& path, const ImportOptions& options) {
  Monitor& monitor = writer.monitor();
  const InputText input(path, options.encoding, monitor);
  std::optional<InputText> library;
  if (const Text found = options.library ? options.library : library_beside(path))
    library.emplace(*found, options.encoding, monitor);
  Board board = read_board(input.file(), library ? std::optional(library->file()) : std::nullopt, monitor,
                           options.skip_errors);
  if (trim(board.id).empty()) board.id = printable(without_extension(file_name(path)));
  if (!library && !board.components.empty()) {
    monitor.notice(fmt::format(R"(no library file is beside {}; name one: import {} with library = "FILE")",
                               input.file().name, quote(printable(path))));
  }

  const bool has_new_library = library && !library->is_kept(writer.db());
  const Key source = input.keep(writer, "IDF board");
  if (library) library->keep(writer, "IDF library");
  const Key key = make_key({"board", source});
  if (const std::optional<Board> stored = placement::load_board(writer.db(), key)) {
    const std::size_t changed = give_shapes(writer, *stored, board, has_new_library);
    return fmt::format(
        "board {} has been imported before; {}", quote_name(board.id),
        changed == 0 ? "nothing on it changed" : "the library changed " + counted(changed, "component"));
  }
  add_whole_board(writer, key, source, board);
  const bool is_namesake = match_name(writer.db(), placement::board_naming(), board.id).keys.size() > 1;
  return fmt::format(
      "imported board {} with {} and {}",
      is_namesake ? unique_name(writer.db(), placement::board_naming(), key) : quote_name(board.id),
      counted(board.components.size(), "component"), counted(board.areas.size(), "area"));
}

}  // namespace stepstore::idf
