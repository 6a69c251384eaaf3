#include <array>
#include <utility>

#include "exchange/io/compound_file.hpp"
#include "exchange/io/encoding.hpp"
#include "exchange/io/zip.hpp"
#include "exchange/sheet/book.hpp"
#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/csv.hpp"
#include "exchange/sheet/ods.hpp"
#include "exchange/sheet/xls.hpp"
#include "exchange/sheet/xlsx.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::size_t kHeadBytes = 4096;

// What people mistake for a spreadsheet that can be read, by its first bytes in lower case.
constexpr auto kOtherFormats = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\x1F\x8B", "compressed with gzip"},
    {"%pdf-", "a PDF document"},
    {"sqlite format 3", "a database"},
    {"iso-10303-21", "a Part 21 file"},
    {"<?xml", "an XML document"},
    {"<html", "a web page"},
    {"<!doctype", "a web page"},
    {"<table", "a web page"},
});

// An object with a first key, or a list of objects, lists or strings. Headers such as [id] and {id} are
// neither.
bool looks_like_json(std::string_view opening) {
  if (!opening.starts_with('[') && !opening.starts_with('{')) return false;
  return trim(opening.substr(1)).find_first_of(opening.starts_with('[') ? "{[\"]" : "\"}") == 0;
}

[[noreturn]] void fail_other_format(std::string_view description) {
  throw Error(ErrorCode::format, fmt::format("it is {}", description), "save the table as .xlsx or CSV");
}

}  // namespace

std::unique_ptr<Book> open_book(const Request& request, Monitor& monitor) {
  const std::string head = read_head(request.path, kHeadBytes);
  if (!request.encoding.empty()) require_encoding(request.encoding);
  if (looks_like_compound_file(head)) return open_xls(request.path);
  if (looks_like_zip(head)) {
    ZipFile zip(request.path);
    return is_ods(zip) ? open_ods(std::move(zip)) : open_xlsx(std::move(zip));
  }
  const std::string opening = ascii_lower(trim(head.substr(head.starts_with("\uFEFF") ? 3 : 0)));
  for (const auto& [start, description] : kOtherFormats) {
    if (opening.starts_with(start)) fail_other_format(description);
  }
  if (looks_like_json(opening)) fail_other_format("JSON");
  if (!request.sheet.empty())
    fail(ErrorCode::invalid, "it is not a workbook, so it has no sheet {}", quote(request.sheet));
  if (!request.encoding.empty()) return open_csv(request.path, request.encoding);

  InputFile file(request.path);
  EncodingSample sample;
  const std::string encoding = detect_encoding(file, sample);
  if (!encoding.starts_with("UTF-")) {
    monitor.notice(fmt::format(R"({} is not UTF-8, and is read as {}; if {} looks wrong, add encoding "...")",
                               quote(request.path), encoding, excerpt(sample.example(encoding))));
  }
  return open_csv(request.path, encoding);
}

}  // namespace stepstore::sheet
