// Reads a KiCad board; then evaluates, with both rules on, and draws whatever was accepted.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "exchange/kicad/reader.hpp"
#include "query/pictures/board_drawing.hpp"
#include "stepstore/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  kicad::is_board_file(text);
  Monitor monitor;
  try {
    placement::Board board = kicad::read_board({"board", text}, monitor, size % 2 == 0);
    board.bans.push_back({placement::Clash::overhang, 0});
    const std::string picture = placement::draw(board, placement::evaluate(board, monitor));
    if (picture.find('\0') != std::string::npos) std::abort();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format && error.code() != ErrorCode::limit) throw;
  }
  return 0;
}
