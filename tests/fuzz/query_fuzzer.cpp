// Parses the input as a script, and runs those of its statements that are questions on a small store.
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <filesystem>

#include "stepstore/stepstore.hpp"

namespace {

using stepstore::Store;

// The store lives on after its file has been removed, for as long as it is open.
Store open_fleet() {
  const std::string path =
      std::filesystem::temp_directory_path() / ("stepstore-fuzz-" + std::to_string(getpid()));
  Store(path).execute(R"(begin;
      add part P with category = "engine"; add slot S on part P;
      add unit A of P; add unit B of P; add unit C of P;
      add location L with category = "site", latitude = 1, longitude = 2; add location M in L;
      move A to M at 2020-01-01; install B in A/S at 2020-01-01;
      install C in B/S at 2021-01-01 until 2022-01-01; plan C in A/S at 2030-01-01;
      record A with hours = 0 at 2020-01-01; record A with hours = 9 at 2023-01-01;
      add property due with type = "date"; add task T on part P with hours = 5; add unit D; commit;
      begin; update unit C with name = "c", due = 2024-01-01; delete unit D; perform T on B at 2022-01-01;
      remove B at 2022-06-01 to L because "worn"; mark B as "lost" at 2022-07-01; commit)");
  Store store(path, {.access = stepstore::Access::questions_only, .time_limit = std::chrono::seconds(2)});
  std::filesystem::remove(path);
  return store;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static Store store = open_fleet();
  const std::string text = std::string(reinterpret_cast<const char*>(data), size) + ';';
  for (const stepstore::Span span : stepstore::split_script(text).statements) {
    const std::string statement = text.substr(span.begin, span.end - span.begin);
    try {
      for (stepstore::Result result = store.execute(statement); result.next();) {
      }
    } catch (const stepstore::Error& error) {
      if (error.code() == stepstore::ErrorCode::internal || error.render(statement).empty()) throw;
    }
  }
  return 0;
}
