#include "exchange/idf/import.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>
#include <vector>

#include "exchange/idf/reader.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/waivers.hpp"

namespace stepstore::idf {
namespace {

using placement::Board;
using placement::Component;

constexpr std::array<std::string_view, 5> kLibraryExtensions{".emp", ".lib", ".ldf", ".idl", ".pro"};

Text library_beside(const std::string& board) {
  const std::string stem = boards::without_extension(board);
  std::vector<std::string> paths;
  for (const std::string_view extension : kLibraryExtensions)
    paths.insert(paths.end(), {stem + std::string(extension), stem + ascii_upper(extension)});
  // Some programs tell the two by the end of the name, as x_brd and x_lib, with or without an extension.
  if (const std::string_view mark = "_brd"; ascii_lower(stem).ends_with(mark)) {
    const std::string twin =
        stem.substr(0, stem.size() - mark.size()) + (stem.ends_with(mark) ? "_lib" : "_LIB");
    for (std::size_t i = 0, count = paths.size(); i < count; ++i)
      paths.push_back(twin + paths[i].substr(stem.size()));
    paths.push_back(twin + board.substr(stem.size()));
  }
  const auto found = std::ranges::find_if(paths, [](const std::string& path) {
    return file_exists(path) && sniff(read_head(path, kSniffedBytes)) == FileKind::library;
  });
  return found == paths.end() ? Text() : *found;
}

File file_of(const boards::InputText& input) { return {input.name(), input.text()}; }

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

std::string import_board(Writer& writer, const std::string& path, const Text& library_path,
                         const boards::ImportOptions& options) {
  constexpr std::string_view kFormat = "an IDF file";
  Monitor& monitor = writer.monitor();
  const boards::InputText input(path, kFormat, kLargestFile, options.encoding, monitor);
  std::optional<boards::InputText> library;
  if (const Text found = library_path ? library_path : library_beside(path))
    library.emplace(*found, kFormat, kLargestFile, options.encoding, monitor);
  Board board = read_board(file_of(input), library ? std::optional(file_of(*library)) : std::nullopt, monitor,
                           options.skip_errors);
  if (trim(board.id).empty()) board.id = printable(boards::without_extension(file_name(path)));
  if (!library && !board.components.empty()) {
    monitor.notice(fmt::format(
        R"(no library file is beside {}{}; name one: import {} with library = "FILE")", input.name(),
        options.board ? ", so parts that the board had keep their shapes" : "", quote(input.name())));
  }

  const bool has_new_library = library && !library->is_kept(writer.db());
  const Key source = input.keep(writer, "IDF board");
  if (library) library->keep(writer, "IDF library");
  if (const auto stored =
          options.board ? std::nullopt : placement::load_board(writer.db(), boards::board_key(source))) {
    const std::size_t changed = give_shapes(writer, *stored, board, has_new_library);
    boards::report_oddities(placement::load_board(writer.db(), stored->key).value(), monitor);
    return boards::imported_before(*stored, changed == 0
                                                ? "nothing on it changed"
                                                : "the library changed " + counted(changed, "component"));
  }
  return boards::store_layout(writer, input, source, board, options,
                              library ? placement::PartShapes::given : placement::PartShapes::unknown);
}

}  // namespace stepstore::idf
