#pragma once

#include <memory>
#include <vector>

#include "stepstore/stepstore.hpp"
#include "store/db/database.hpp"

namespace stepstore {

using Row = std::vector<Value>;

class RowStream {
 public:
  virtual ~RowStream() = default;
  // False at the end.
  virtual bool next(Row& row) = 0;
};

// What a statement gives back. That of a change is empty.
struct Answer {
  Shape shape = Shape::none;
  std::vector<Column> columns = {};
  std::unique_ptr<RowStream> rows = {};
  std::shared_ptr<const TimelineFrame> frame = {};
};

Answer answer_of(Shape shape, std::vector<Column> columns, std::vector<Row> rows);

// The first row, which is still to be read afterwards. Null if there is none.
const Row* peek(Answer& answer);

// Streams the first columns of `rows`, as the types of `columns` say. Those marked in `lists` are lists even
// when they have one value. A blob is a list made by `gather`, or for Type::any its bytes in hexadecimal.
Answer answer_of(std::vector<Column> columns, std::vector<bool> lists, Rows rows);

}  // namespace stepstore
