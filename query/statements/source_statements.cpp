#include "query/arguments/call.hpp"
#include "query/statements/forms.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore {
namespace {

void export_kept_file(Call& call) {
  export_source(call.db(), call.thing("source"), call.text("file"), call.overwrite(), call.monitor());
}

}  // namespace

std::vector<StatementForm> source_statements() {
  return {
      {"export source <source> to <file> [overwrite]", Effect::exports, export_kept_file,
       "gives an imported file back, byte for byte",
       R"(import "trolley.stp"; export source "trolley.stp" to "copy.stp")"},
  };
}

}  // namespace stepstore
