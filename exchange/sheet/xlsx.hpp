#pragma once

#include <memory>

#include "exchange/io/zip.hpp"
#include "exchange/sheet/rows.hpp"

namespace stepstore::sheet {

// An Office Open XML workbook. Its shared strings are held in memory, and its sheets stream.
std::unique_ptr<Book> open_xlsx(ZipFile zip);

}  // namespace stepstore::sheet
