#include "query/statements/board_imports.hpp"

#include "exchange/idf/import.hpp"
#include "exchange/idf/reader.hpp"

namespace stepstore {

Text import_if_board(Call& call, const std::string& path) {
  if (!idf::sniff(read_head(path, idf::kSniffedBytes))) return std::nullopt;
  return idf::import_board(call.writer(), path,
                           {call.fields().text("library"), call.optional_text("code"), call.has("skip")});
}

}  // namespace stepstore
