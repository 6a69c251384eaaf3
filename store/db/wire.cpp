#include "store/db/wire.hpp"

#include <array>
#include <bit>

#include "store/base/fail.hpp"
#include "store/base/overloaded.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kUsualCellBytes = 12;

}  // namespace

void put_varint(std::string& out, std::uint64_t number) {
  if (number < 0x80) return out.push_back(static_cast<char>(number));
  std::array<char, 10> bytes{};
  std::size_t count = 0;
  for (; number >= 0x80; number >>= 7) bytes[count++] = static_cast<char>(number | 0x80);
  bytes[count++] = static_cast<char>(number);
  out.append(bytes.data(), count);
}

void put_fixed(std::string& out, std::uint64_t number) {
  std::array<char, 8> bytes{};
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(number >> (8 * i));
  out.append(bytes.data(), bytes.size());
}

void put_bytes(std::string& out, std::string_view bytes) {
  put_varint(out, bytes.size());
  out += bytes;
}

void put_cell(std::string& out, const Cell& cell) {
  put_varint(out, cell.index());
  std::visit(Overloaded{
                 [](std::monostate) {},
                 [&](std::int64_t number) {
                   put_varint(out, (static_cast<std::uint64_t>(number) << 1) ^
                                       static_cast<std::uint64_t>(number >> 63));
                 },
                 [&](double number) { put_fixed(out, std::bit_cast<std::uint64_t>(number)); },
                 [&](const std::string& text) { put_bytes(out, text); },
                 [&](const Blob& blob) { put_bytes(out, blob.bytes); },
             },
             static_cast<const Cell::variant&>(cell));
}

std::string encode_cells(Arguments cells) {
  std::string bytes;
  bytes.reserve(kUsualCellBytes * cells.size());
  for (const Cell& cell : cells) put_cell(bytes, cell);
  return bytes;
}

Cells decode_cells(std::string_view bytes) {
  Cells cells;
  for (WireReader in(bytes); !in.at_end();) cells.push_back(in.cell());
  return cells;
}

std::string_view WireReader::take(std::uint64_t count) {
  if (count > rest_.size()) fail(ErrorCode::format, "a record is damaged: it ends too soon");
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

std::uint64_t WireReader::varint() {
  std::uint64_t number = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const auto byte = static_cast<unsigned char>(take(1).front());
    number |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return number;
  }
  fail(ErrorCode::format, "a record is damaged: a number has more than 64 bits");
}

std::uint64_t WireReader::fixed() {
  std::uint64_t number = 0;
  for (int shift = 0; const char byte : take(8)) {
    number |= std::uint64_t{static_cast<unsigned char>(byte)} << shift;
    shift += 8;
  }
  return number;
}

std::string_view WireReader::bytes() { return take(varint()); }

Cell WireReader::cell() {
  switch (varint()) {
    case 0:
      return {};
    case 1: {
      const std::uint64_t zigzag = varint();
      return static_cast<std::int64_t>((zigzag >> 1) ^ (0 - (zigzag & 1)));
    }
    case 2:
      return std::bit_cast<double>(fixed());
    case 3:
      return bytes();
    case 4:
      return Blob{std::string(bytes())};
    default:
      fail(ErrorCode::format, "a record is damaged: a value is of no known kind");
  }
}

}  // namespace stepstore
