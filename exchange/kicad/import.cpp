#include "exchange/kicad/import.hpp"

#include "exchange/kicad/reader.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/load.hpp"

namespace stepstore::kicad {

std::string import_board(Writer& writer, const std::string& path, const boards::ImportOptions& options) {
  const boards::InputText input(path, "a KiCad board", kLargestFile, options.encoding, writer.monitor());
  placement::Board board = read_board({input.name(), input.text()}, writer.monitor(), options.skip_errors);
  board.id = printable(boards::without_extension(file_name(path)));
  if (trim(board.id).empty()) board.id = "board";
  const Key source = input.keep(writer, "KiCad board");
  if (const auto stored =
          options.board ? std::nullopt : placement::load_board(writer.db(), boards::board_key(source)))
    return boards::imported_before(*stored, "nothing on it changed");
  return boards::store_layout(writer, input, source, board, options, placement::PartShapes::given);
}

}  // namespace stepstore::kicad
