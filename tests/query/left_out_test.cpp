#include "query/statements/left_out.hpp"

#include <catch2/catch.hpp>
#include <string>

#include "query/statements/forms.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/text.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

TEST_CASE("a statement says that it was left out of the core, and of no other build") {
  const Scratch scratch;
  Store store(scratch.path("a.db"));
  store.execute("add part P");
  const std::string statement =
      GENERATE("import ?", "IMPORT units from ?", "export ? as arm", "archive ?", "verify ?", "restore ?");
  const std::string error = error_of([&] { store.execute(statement, {scratch.path("no/file")}); });
  CHECK((error.find("left out of this build") != std::string::npos) == kIsCore);
}

TEST_CASE("the core refuses none of its own statements") {
  std::size_t refused = 0;
  for (const StatementForm& form : statement_forms()) {
    const std::string usage = replace_all(usage_of(form), "[", "");
    if (needs_exchange(verb_of(form), usage.substr(verb_of(form).size()))) ++refused;
  }
  CHECK((refused == 0) == kIsCore);
}

}  // namespace stepstore::test
