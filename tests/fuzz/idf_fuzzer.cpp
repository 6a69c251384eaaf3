// Reads a board and, after a `%`, its library; then evaluates, with both rules on, and draws whatever was
// accepted.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "exchange/idf/reader.hpp"
#include "query/pictures/board_drawing.hpp"
#include "stepstore/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const std::size_t mark = text.find('%');
  std::optional<idf::File> library;
  if (mark != std::string_view::npos) library = {"library", text.substr(mark + 1)};
  idf::sniff(text);
  Monitor monitor;
  try {
    placement::Board board = idf::read_board({"board", text.substr(0, mark)}, library, monitor);
    board.bans = {{placement::Clash::overlap, 0}, {placement::Clash::overhang, 0}};
    const std::string picture = placement::draw(board, placement::evaluate(board, monitor));
    if (picture.find('\0') != std::string::npos) std::abort();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format && error.code() != ErrorCode::limit) throw;
  }
  return 0;
}
