#include "exchange/archive/directories.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::archive {
namespace {

namespace fs = std::filesystem;

template <typename Work>
auto attempt(std::string_view action, const std::string& path, Work work) {
  try {
    return work();
  } catch (const std::system_error& error) {
    fail(ErrorCode::io, "cannot {} {}: {}", action, quote(path), error.code().message());
  }
}

fs::path unused_name(const fs::path& parent) { return parent / (".stepstore-" + to_hex(random_bytes(8))); }

std::string make_directory(const fs::path& parent, mode_t permissions) {
  std::string path = unused_name(parent);
  if (::mkdir(path.c_str(), permissions) != 0) throw std::system_error(errno, std::generic_category());
  return path;
}

// In one step where the file system can, and otherwise by way of a third name.
void swap_names(const fs::path& fresh, const fs::path& old) {
#ifdef RENAME_EXCHANGE
  if (::renameat2(AT_FDCWD, fresh.c_str(), AT_FDCWD, old.c_str(), RENAME_EXCHANGE) == 0) return;
#endif
  const fs::path aside = unused_name(old.parent_path());
  fs::rename(old, aside);
  try {
    fs::rename(fresh, old);
  } catch (...) {
    fs::rename(aside, old);
    throw;
  }
  fs::rename(aside, fresh);
}

}  // namespace

WorkDirectory::WorkDirectory()
    : root_(attempt("make a directory in", "$TMPDIR",
                    [] { return make_directory(fs::temp_directory_path(), 0700); })) {}

WorkDirectory::WorkDirectory(const std::string& neighbour)
    : root_(attempt("write", neighbour,
                    [&] { return make_directory(fs::path(neighbour).parent_path(), 0777); })) {}

WorkDirectory::~WorkDirectory() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

std::string WorkDirectory::prepare(std::string_view name) const {
  std::string path = fmt::format("{}/{}", root_, name);
  attempt("write", path, [&] { fs::create_directories(fs::path(path).parent_path()); });
  return path;
}

void WorkDirectory::write(std::string_view name, std::string_view bytes) const {
  OutputFile file(prepare(name), Overwrite::no);
  file.write(bytes);
  file.commit();
}

void WorkDirectory::publish(const std::string& target, Overwrite overwrite) {
  attempt("write", target, [&] {
    if (overwrite == Overwrite::yes && file_exists(target)) return swap_names(root_, target);
    fs::rename(root_, target);
  });
  sync_directory_of(target);
}

Inventory take_inventory(const std::string& directory) {
  return attempt("read", directory, [&] {
    Inventory inventory;
    const std::string prefix = directory + "/";
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(prefix)) {
      const fs::file_status status = entry.symlink_status();
      if (fs::is_directory(status)) continue;
      inventory.emplace(entry.path().native().substr(prefix.size()),
                        fs::is_regular_file(status) ? std::optional(entry.file_size()) : std::nullopt);
    }
    return inventory;
  });
}

bool is_regular_file(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(fs::symlink_status(path, ignored));
}

bool is_real_directory(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(fs::symlink_status(path, ignored));
}

bool is_empty_directory(const std::string& path) {
  std::error_code ignored;
  return is_real_directory(path) && fs::is_empty(path, ignored);
}

bool lies_within(const std::string& path, const std::string& directory) {
  std::error_code ignored;
  for (fs::path inner = fs::canonical(path, ignored); inner.has_relative_path();
       inner = inner.parent_path()) {
    if (fs::equivalent(inner.parent_path(), directory, ignored)) return true;
  }
  return false;
}

std::string without_trailing_slashes(std::string path) {
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return path;
}

}  // namespace stepstore::archive
