#pragma once

#include <zip.h>

#include <fstream>
#include <string>
#include <utility>
#include <vector>

namespace stepstore::test {

// Each entry is a name and its bytes. Returns `path`, which is written in place.
inline std::string write_zip(const std::string& path,
                             const std::vector<std::pair<std::string, std::string>>& entries) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, bytes] : entries)
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
  zip_close(archive);

  zip_stat_t info{};
  zip_source_stat(memory, &info);
  std::string bytes(info.size, '\0');
  zip_source_open(memory);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

}  // namespace stepstore::test
