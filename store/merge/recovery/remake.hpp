#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "store/base/finding.hpp"
#include "store/core/writer.hpp"
#include "store/merge/transfer.hpp"

// Making a change again from some of its operations.
namespace stepstore::recovery {

inline constexpr std::size_t kMaxLossesListed = 20;  // rows, for one change

// By its values, since what it refers to may be lost.
std::string describe_cells(const Table& table, Key key, const Cells& cells);

// Leaves only the operations that the store can take: those on rows that it has or that they add, and that
// refer only to such rows. `lacks_file` tells of a kept file that is lost. Lists the others in `losses`, as
// work of `change`.
void keep_possible(Writer& writer, std::vector<Operation>& operations, std::set<RowRef> expected,
                   const std::function<bool(const std::string&)>& lacks_file, const std::string& change,
                   Findings& losses);

// Sends them as one change, and returns its id.
std::string send_as_change(const std::vector<Operation>& operations, const ChangeNote& note,
                           const std::set<std::string>& parents, ChangeSink& sink);

}  // namespace stepstore::recovery
