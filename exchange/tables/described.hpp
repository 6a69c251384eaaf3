#pragma once

#include <string_view>

#include "exchange/tables/catalog.hpp"
#include "exchange/tables/key_map.hpp"

namespace stepstore::imports {

// The things that the rows of a file describe. A later row for the same thing may add to it but not
// contradict it; and the first may change what the store had.
class Described {
 public:
  Described(Load& load, Catalog& catalog, std::string_view noun)
      : load_(load), catalog_(catalog), noun_(noun) {}

  // The current row is about this thing.
  void visit(Key thing);
  // Sets those of the fields that are not null.
  void fill(RowRef row, const Fields& fields);
  // To be called before a value of the thing is replaced by another.
  void replacing(std::string_view what) const;
  // Counts the thing as updated, once, unless it is new.
  void changed();

 private:
  struct Visit {
    RowNumber first_row : 63;
    RowNumber counted : 1;
  };

  Load& load_;
  Catalog& catalog_;
  std::string_view noun_;
  KeyMap<Visit> visits_;
  Visit* current_ = nullptr;
};

}  // namespace stepstore::imports
