#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "exchange/part21/reader.hpp"
#include "exchange/part21/strings.hpp"
#include "stepstore/error.hpp"
#include "store/base/text.hpp"

namespace {

using namespace stepstore;
using namespace stepstore::part21;

// Every string that the reader gives is UTF-8, and comes back the same from the writer.
void check_strings(const Graph& graph) {
  for (const Node& node : graph.nodes()) {
    for (const Attribute* attribute : node.entity->parameters) {
      const std::string_view text = Instance(graph, node).text(attribute->name);
      if (!is_utf8(text) || decode_string(encode_string(text)).text != text) std::abort();
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const Opener open = [&] { return std::make_unique<MemorySource>(text); };
  try {
    check_strings(read_exchange(open, {.skip_errors = size % 4 != 0, .with_geometry = size % 2 == 0})->graph);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::internal) std::abort();
  }
  return 0;
}
