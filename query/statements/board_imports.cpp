#include "query/statements/board_imports.hpp"

#include "exchange/idf/import.hpp"
#include "exchange/idf/reader.hpp"
#include "exchange/kicad/import.hpp"
#include "exchange/kicad/syntax/lists.hpp"
#include "store/base/text.hpp"

namespace stepstore {

Text import_if_board(Call& call, const std::string& path) {
  const std::string head = read_head(path, idf::kSniffedBytes);
  const bool is_kicad = kicad::is_board_file(head);
  if (!is_kicad && !idf::sniff(head)) {
    idf::refuse_version_4(printable(path), head);
    return std::nullopt;
  }
  const Assignments fields = call.fields();
  const boards::ImportOptions options{fields.thing("board", "board"), call.optional_text("code"),
                                      call.has("skip")};
  if (!is_kicad) return idf::import_board(call.writer(), path, fields.text("library"), options);
  if (fields.has("library"))
    fail_at(fields.term("library")->span, ErrorCode::invalid, "only an IDF board has a library");
  return kicad::import_board(call.writer(), path, options);
}

}  // namespace stepstore
