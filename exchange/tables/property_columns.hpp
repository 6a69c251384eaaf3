#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <vector>

#include "exchange/tables/load.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore::imports {

// The columns that hold properties: those that the store has, and under `keep columns` all that no field
// reads. They are written by a second pass over the file, so that no subject has to hold their cells.
class PropertyColumns {
 public:
  // Appends a field for each. `fields` then refers to this object.
  PropertyColumns(Writer& writer, const Subject& subject, const sheet::Request& request,
                  std::vector<sheet::Field>& fields);

  [[nodiscard]] bool may_be_in(const Load& load) const;
  // Gives their values to the things that the rows of `load` have described.
  void write(Load& load) const;

 private:
  struct Column {
    Property property;  // without a key if it is new, and without a name if the column is passed over
    std::string header;
    std::size_t field = 0;
  };

  void add(Column column, sheet::Field::Match match, std::vector<sheet::Field>& fields);
  void keep_unread(Writer& writer, const sheet::Request& request, std::vector<sheet::Field>& fields);
  [[nodiscard]] std::vector<Column> in_use(Load& load) const;

  std::optional<ItemKind> item_;
  std::deque<Column> columns_;
};

}  // namespace stepstore::imports
