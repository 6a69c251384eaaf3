#pragma once

#include <memory>

#include "exchange/io/zip.hpp"
#include "exchange/sheet/rows.hpp"

namespace stepstore::sheet {

bool is_ods(const ZipFile& zip);

// An OpenDocument spreadsheet. All its sheets are in one stream of XML, so each is read by passing over those
// before it.
std::unique_ptr<Book> open_ods(ZipFile zip);

}  // namespace stepstore::sheet
