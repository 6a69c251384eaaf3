#include "exchange/archive/directories.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::archive {
namespace {

using platform::Links;

std::string make_work_directory(const std::string& parent, platform::Audience audience) {
  std::string path = unused_name(parent);
  platform::make_directory(path, audience);
  return path;
}

// In one step where the file system can, and otherwise by way of a third name.
void swap_directories(const std::string& fresh, const std::string& old) {
  if (platform::swap_names(fresh, old)) return;
  const std::string aside = unused_name(directory_of(old));
  platform::rename(old, aside);
  try {
    platform::rename(fresh, old);
  } catch (...) {
    platform::rename(aside, old);
    throw;
  }
  platform::rename(aside, fresh);
}

// `inner` is empty, or a relative path that ends with a slash.
void add_to_inventory(const std::string& root, const std::string& inner, Inventory& inventory) {
  for (const std::string& name : platform::list_directory(concat({root, "/", inner}))) {
    const platform::Status status = platform::status(concat({root, "/", inner, name}), Links::keep);
    if (status.is_directory()) {
      add_to_inventory(root, concat({inner, name, "/"}), inventory);
    } else {
      inventory.emplace(inner + name, status.is_file() ? std::optional(status.size) : std::nullopt);
    }
  }
}

}  // namespace

WorkDirectory::WorkDirectory()
    : root_(attempt_io("make a directory in", platform::temporary_directory(), [] {
        return make_work_directory(platform::temporary_directory() + "/", platform::Audience::owner);
      })) {}

WorkDirectory::WorkDirectory(const std::string& neighbour)
    : root_(attempt_io("write", neighbour, [&] {
        return make_work_directory(directory_of(neighbour), platform::Audience::everyone);
      })) {}

WorkDirectory::~WorkDirectory() { remove_tree(root_); }

std::string WorkDirectory::prepare(std::string_view name) const {
  std::string path = concat({root_, "/", name});
  for (std::size_t end = name.find('/'); end != std::string_view::npos; end = name.find('/', end + 1)) {
    const std::string directory = concat({root_, "/", name.substr(0, end)});
    if (!file_exists(directory)) attempt_io("write", path, [&] { platform::make_directory(directory); });
  }
  return path;
}

void WorkDirectory::write(std::string_view name, std::string_view bytes) const {
  OutputFile file(prepare(name), Overwrite::no);
  file.write(bytes);
  file.commit();
}

void WorkDirectory::publish(const std::string& target, Overwrite overwrite) {
  attempt_io("write", target, [&] {
    if (overwrite == Overwrite::yes && file_exists(target)) return swap_directories(root_, target);
    platform::rename(root_, target);
  });
  sync_directory_of(target);
}

Inventory take_inventory(const std::string& directory) {
  Inventory inventory;
  attempt_io("read", directory, [&] { add_to_inventory(directory, "", inventory); });
  return inventory;
}

bool is_regular_file(const std::string& path) { return platform::status(path, Links::keep).is_file(); }

bool is_real_directory(const std::string& path) { return platform::status(path, Links::keep).is_directory(); }

bool is_empty_directory(const std::string& path) {
  return is_real_directory(path) &&
         attempt_io("read", path, [&] { return platform::list_directory(path).empty(); });
}

bool lies_within(const std::string& path, const std::string& directory) {
  for (std::string above = directory_of(platform::real_path(path)); !above.empty();
       above = directory_of(above.substr(0, above.size() - 1))) {
    if (is_same_file(above, directory)) return true;
  }
  return false;
}

std::string without_trailing_slashes(std::string path) {
  while (path.size() > 1 && platform::kSeparators.find(path.back()) != std::string_view::npos)
    path.pop_back();
  return path;
}

}  // namespace stepstore::archive
