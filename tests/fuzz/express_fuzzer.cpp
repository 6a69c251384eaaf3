#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string_view>

#include "exchange/express/schema/schema.hpp"
#include "exchange/express/validate.hpp"
#include "stepstore/error.hpp"
#include "store/base/text.hpp"

// An input is a schema, and then perhaps a Part 21 file to validate against it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  constexpr std::uint64_t kMaxSteps = 20'000;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const std::string_view schema_text = text.substr(0, text.find("ISO-10303-21;"));
  const part21::Opener open = [&] { return std::make_unique<MemorySource>(text.substr(schema_text.size())); };
  try {
    const auto schema = express::read_schema(schema_text, "schema");
    Monitor monitor;
    for (const express::Violation& finding :
         express::validate(open, "file", *schema, monitor, {.max_steps = kMaxSteps}).findings) {
      if (finding.message.empty() || !is_utf8(finding.message)) std::abort();
    }
  } catch (const Error& error) {
    if (error.code() == ErrorCode::internal) std::abort();
  }
  return 0;
}
