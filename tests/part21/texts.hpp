#pragma once

#include <fmt/format.h>

#include <memory>
#include <string>
#include <string_view>

#include "exchange/part21/reader.hpp"
#include "store/base/text.hpp"

namespace stepstore::test {

// A whole file, whose data section starts on line 5.
inline std::string step_file(std::string_view data, std::string_view schemas = "'AUTOMOTIVE_DESIGN'") {
  return fmt::format(
      "ISO-10303-21;\n"
      "HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\n"
      "FILE_SCHEMA(({}));ENDSEC;\n"
      "DATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
      schemas, data);
}

inline std::unique_ptr<part21::Exchange> read_text(std::string_view text, part21::ReadOptions options = {}) {
  options.name = "t.stp";
  return part21::read_exchange([&] { return std::make_unique<MemorySource>(text); }, options);
}

inline std::string notices_of(const part21::Exchange& exchange) {
  return join(exchange.findings.summary(), "\n");
}

}  // namespace stepstore::test
