#include "exchange/step/folder.hpp"

#include <system_error>
#include <vector>

#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {

namespace {

// Most files come from systems to which the case of a name is nothing.
std::string in_any_case(const std::string& path) {
  const std::string folder = directory_of(path);
  if (file_exists(path) || !platform::status(folder + ".").is_directory()) return path;
  std::vector<std::string> names;
  try {
    names = platform::list_directory(folder + ".");
  } catch (const std::system_error&) {
    return path;
  }
  std::erase_if(names,
                [&](const std::string& name) { return !equal_ignoring_ascii_case(name, file_name(path)); });
  return names.size() == 1 ? folder + names.front() : path;
}

}  // namespace

Folder::Folder(const std::string& first_file) : root_(platform::real_path(directory_of(first_file) + ".")) {
  if (root_.empty() || platform::kSeparators.find(root_.back()) == std::string_view::npos)
    root_ += platform::kSeparators.back();
}

Folder::Found Folder::find(const std::string& referrer, std::string_view name) const {
  std::string relative = replace_all(name, "\\", "/");
  if (relative.starts_with('/') || relative.find(':') != std::string::npos)
    relative.erase(0, relative.find_last_of("/:") + 1);
  const bool is_name = !relative.empty() && relative.find('\0') == std::string::npos;
  const std::string path = is_name ? platform::real_path(in_any_case(directory_of(referrer) + relative)) : "";
  if (path.empty()) return {"", "is missing"};
  if (!path.starts_with(root_)) return {"", "is outside the folder of the first file"};
  if (!platform::status(path).is_file()) return {"", "is not a regular file"};
  return {path, ""};
}

}  // namespace stepstore::part21
