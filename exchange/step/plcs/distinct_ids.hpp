#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>

#include "store/db/cell.hpp"

// A MIM wants the versions of a product to differ in their ids, and so the usages of one part in another. A
// store lets them repeat an id, or have none. So an export numbers the repeats, as in 'A[no. 2]', and an
// import of it takes the numbers off again.
namespace stepstore::part21 {

// The ids of one product's versions, or of one assembly's usages.
class DistinctIds {
 public:
  std::string distinct(const Text& id);

 private:
  std::unordered_map<std::string, std::size_t> counts_;
};

// The id that `distinct` was given.
std::string_view without_repeat_number(std::string_view written);

}  // namespace stepstore::part21
