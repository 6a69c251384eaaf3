// Merges a change file into a small store. Checksums and ids would stop nearly every input at the door, so
// they are put right: an input that begins as a change file gets its checksum, and any other is taken for the
// one block of a change that follows the store's first.
#include <unistd.h>

#include <cstdint>
#include <filesystem>

#include "stepstore/error.hpp"
#include "store/base/compression.hpp"
#include "store/connection.hpp"
#include "store/merge/change_file.hpp"
#include "store/merge/receiver.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/products/erasure.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/stays.hpp"
#include "tests/fuzz/memory_file.hpp"

namespace stepstore {
namespace {

struct Base {
  Monitor monitor;
  std::string path =
      std::filesystem::temp_directory_path() / ("changes-fuzzer-" + std::to_string(::getpid()));
  Connection store{path, {}, monitor};

  Base() {
    store.write("", {}, [](Writer& writer) {
      const Key part = add_part(writer, {"P"});
      add_slot(writer, part, {{"S"}});
      for (const char* id : {"A", "B", "C"}) add_unit(writer, part, {id});
      add_location(writer, {"L"}, "hangar");
    });
    store.write("", {}, [](Writer& writer) {
      const auto unit = [&](const char* id) {
        return find_unit(writer.db(), find_part(writer.db(), "P"), id).value();
      };
      install(writer, {unit("A"), find_slot(writer.db(), unit("B"), "S").value(), {}});
      writer.update("product", unit("A"), {{"name", "a"}});
      writer.erase({host_erasure(writer.db(), unit("C"))});
    });
  }
  ~Base() { ::unlink(path.c_str()); }
};

void receive(Writer& writer, std::string_view input) {
  Receiver receiver(writer);
  if (input.starts_with("stepstore")) {
    read_change_file(fuzz::MemoryFile(std::string(input) + sha256(input)).path(), receiver, writer.monitor());
  } else {
    const std::vector<std::string> parents{read_header(writer.db(), 1).id};
    receiver.change({change_id({}, parents, sha256(input)), {}, parents});
    receiver.block(compress(input));
  }
  receiver.finish();
}

}  // namespace
}  // namespace stepstore

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  static Base base;
  base.store.begin({});
  try {
    base.store.write("", {}, [&](Writer& writer) {
      receive(writer, {reinterpret_cast<const char*>(data), size});
    });
  } catch (const Error& error) {
    if (error.code() == ErrorCode::internal) throw;
  }
  base.store.rollback();
  return 0;
}
