#pragma once

#include "store/base/finding.hpp"
#include "store/core/writer.hpp"

namespace stepstore::recovery {

// Rows that belong together lie on different pages, so a remade change may have only some of them. This
// deletes each row that cannot do without a lost one (ModuleTable::incomplete), with all that cannot do
// without it in turn, and lists them. The deletes are a change like any other, so the journal still shows
// those rows.
void drop_incomplete_things(Writer& writer, Findings& losses);

}  // namespace stepstore::recovery
