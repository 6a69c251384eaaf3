#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <vector>

#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

inline constexpr std::string_view kAllStays =
    "installations ever select unit, host, slot, from, to, reason order by from, unit";

// A new store, and a way to import text into it.
struct Importer {
  // The notices, or else the error.
  std::string load(std::string_view subject, std::string_view rows, std::string_view clauses = "") {
    return run(fmt::format("import {} from {} {}", subject, quote(scratch.write("file.csv", rows)), clauses));
  }
  std::string run(std::string_view statement) {
    notices.clear();
    const std::string error = error_of([&] { store.execute(statement); });
    return replace_all(error == "(no error)" ? join(notices, "\n") : "error: " + error,
                       scratch.directory() + "/", "");
  }
  std::string log(std::string_view rows, std::string_view clauses = "") {
    return load("installations", concat({"unit,part,host,slot,from,to,reason\n", rows}), clauses);
  }
  std::string ask(std::string_view question) { return join(test::ask(store, question), "\n"); }

  Scratch scratch;
  std::vector<std::string> notices;
  Options options{.on_notice = [this](std::string_view text) { notices.emplace_back(text); }};
  Store store{scratch.path("store.db"), options};
};

}  // namespace stepstore::test
