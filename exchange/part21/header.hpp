#pragma once

#include <string>
#include <vector>

#include "exchange/part21/file_text.hpp"
#include "exchange/part21/statement.hpp"

namespace stepstore::part21 {

// What FILE_NAME says of the making of a file. Each field is a list, so that one left blank is empty.
struct Origin {
  std::vector<std::string> time_stamp;
  std::vector<std::string> authors;
  std::vector<std::string> organizations;
  std::vector<std::string> preprocessor;
  std::vector<std::string> system;
};

// Its strings as they are written, which `decode` mends once the file's encoding is known.
Origin origin_in(const Statement& file_name);
void decode(Origin& origin, FileText& text);

// The schemas that FILE_SCHEMA names, or that DATA does after the section's own name.
std::vector<std::string> schemas_in(const Statement& statement);

}  // namespace stepstore::part21
