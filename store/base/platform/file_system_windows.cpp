#include <windows.h>

#include <algorithm>
#include <array>
#include <memory>
#include <system_error>

#include "store/base/platform/file_system.hpp"

namespace stepstore::platform {
namespace {

constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr std::size_t kMaxBytesAtOnce = 1 << 30;
// Beyond this a path needs the prefix \\?\. A directory must leave room for a name of 12 characters.
constexpr std::size_t kMaxPlainPath = MAX_PATH - 13;

std::string narrow(std::wstring_view text) {
  const auto convert = [&](char* bytes, int room) {
    return ::WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), bytes, room, nullptr,
                                 nullptr);
  };
  std::string bytes(convert(nullptr, 0), '\0');
  convert(bytes.data(), static_cast<int>(bytes.size()));
  return bytes;
}

// std::system_category would give its messages in the user's code page.
class WindowsErrors final : public std::error_category {
  [[nodiscard]] const char* name() const noexcept override { return "Windows"; }
  [[nodiscard]] std::string message(int number) const override { return describe_error(number); }
};

[[noreturn]] void fail_with_last_error() {
  const auto number = static_cast<int>(::GetLastError());
  static const WindowsErrors category;
  throw std::system_error(number, category);
}

// For a function that fills a buffer, or else returns the room that it needs. Empty if it fails.
template <typename Fill>
std::wstring filled(Fill fill) {
  std::wstring text(fill(nullptr, 0), L'\0');
  const DWORD length = fill(text.data(), static_cast<DWORD>(text.size()));
  text.resize(length < text.size() ? length : 0);
  return text;
}

// Empty, which names no file, if the path is not UTF-8.
std::wstring native(const std::string& path) {
  const auto convert = [&](wchar_t* text, int room) {
    return ::MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path.data(), static_cast<int>(path.size()),
                                 text, room);
  };
  std::wstring wide(convert(nullptr, 0), L'\0');
  convert(wide.data(), static_cast<int>(wide.size()));
  const std::wstring full = filled(
      [&](wchar_t* text, DWORD room) { return ::GetFullPathNameW(wide.c_str(), room, text, nullptr); });
  if (full.size() <= kMaxPlainPath || full.starts_with(LR"(\\?\)")) return full;
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

struct CloseHandle {
  void operator()(HANDLE handle) const { ::CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, CloseHandle>;

// A file or a directory; null on failure.
Handle open(const std::string& path, DWORD access, DWORD sharing, DWORD disposition, DWORD flags = 0) {
  HANDLE handle = ::CreateFileW(native(path).c_str(), access, sharing, nullptr, disposition,
                                flags | FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  return Handle(handle == INVALID_HANDLE_VALUE ? nullptr : handle);
}

HANDLE handle_of(std::intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }

std::uint64_t joined(DWORD high, DWORD low) { return std::uint64_t{high} << 32 | low; }

Status status_of(HANDLE handle) {
  BY_HANDLE_FILE_INFORMATION facts{};
  if (::GetFileType(handle) != FILE_TYPE_DISK || ::GetFileInformationByHandle(handle, &facts) == 0)
    return {Status::Kind::other};
  // A file that is synchronised with a server is a reparse point too, but does not stand for another name.
  FILE_ATTRIBUTE_TAG_INFO tag{};
  const bool link = (facts.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
                    ::GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &tag, sizeof tag) != 0 &&
                    IsReparseTagNameSurrogate(tag.ReparseTag);
  const bool directory = (facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
  return {.kind = link        ? Status::Kind::other
                  : directory ? Status::Kind::directory
                              : Status::Kind::file,
          .size = joined(facts.nFileSizeHigh, facts.nFileSizeLow),
          .modified = joined(facts.ftLastWriteTime.dwHighDateTime, facts.ftLastWriteTime.dwLowDateTime),
          .volume = facts.dwVolumeSerialNumber,
          .number = joined(facts.nFileIndexHigh, facts.nFileIndexLow)};
}

DWORD at_once(std::size_t size) { return static_cast<DWORD>(std::min(size, kMaxBytesAtOnce)); }

}  // namespace

Status status(const std::string& path, Links links) {
  const Handle file =
      open(path, 0, kShareAll, OPEN_EXISTING, links == Links::keep ? FILE_FLAG_OPEN_REPARSE_POINT : 0);
  return file ? status_of(file.get()) : Status{};
}

File::File(const std::string& path, Mode mode) {
  Handle file = mode == Mode::read ? open(path, GENERIC_READ, kShareAll, OPEN_EXISTING)
                                   : open(path, GENERIC_WRITE, kShareAll, CREATE_NEW);
  if (!file) fail_with_last_error();
  handle_ = reinterpret_cast<std::intptr_t>(file.release());
}

File::~File() { ::CloseHandle(handle_of(handle_)); }

Status File::status() const { return status_of(handle_of(handle_)); }

std::size_t File::read(std::uint64_t offset, char* buffer, std::size_t size) const {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  DWORD count = 0;
  if (::ReadFile(handle_of(handle_), buffer, at_once(size), &count, &place) == 0 &&
      ::GetLastError() != ERROR_HANDLE_EOF) {
    fail_with_last_error();
  }
  return count;
}

void File::append(std::string_view bytes) const {
  for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count)) {
    if (::WriteFile(handle_of(handle_), bytes.data(), at_once(bytes.size()), &count, nullptr) == 0)
      fail_with_last_error();
  }
}

void File::sync() const {
  if (::FlushFileBuffers(handle_of(handle_)) == 0) fail_with_last_error();
}

void rename(const std::string& from, const std::string& to) {
  const std::wstring target = native(to);
  if (status(from).is_directory()) ::RemoveDirectoryW(target.c_str());  // a move replaces only files
  if (::MoveFileExW(native(from).c_str(), target.c_str(),
                    MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) == 0) {
    fail_with_last_error();
  }
}

bool swap_names(const std::string& /*first*/, const std::string& /*second*/) { return false; }

bool remove(const std::string& path) noexcept {
  const std::wstring name = native(path);
  return ::DeleteFileW(name.c_str()) != 0 || ::RemoveDirectoryW(name.c_str()) != 0;
}

void remove_if_empty(const std::string& path) noexcept {
  const Handle file = open(path, GENERIC_READ | DELETE, 0, OPEN_EXISTING);  // shared with nobody
  if (!file) return;
  const Status found = status_of(file.get());
  FILE_DISPOSITION_INFO doomed{TRUE};
  if (found.is_file() && found.size == 0)
    ::SetFileInformationByHandle(file.get(), FileDispositionInfo, &doomed, sizeof doomed);
}

// A directory takes the rights of its parent, and the temporary directory is the user's own.
void make_directory(const std::string& path, Audience /*audience*/) {
  if (::CreateDirectoryW(native(path).c_str(), nullptr) == 0) fail_with_last_error();
}

std::vector<std::string> list_directory(const std::string& path) {
  WIN32_FIND_DATAW entry{};
  HANDLE first = ::FindFirstFileW(native(path + "/*").c_str(), &entry);
  if (first == INVALID_HANDLE_VALUE) fail_with_last_error();
  const auto close = [](HANDLE search) { ::FindClose(search); };
  const std::unique_ptr<void, decltype(close)> search(first, close);
  std::vector<std::string> names;
  do {
    const std::wstring_view name = entry.cFileName;
    if (name != L"." && name != L"..") names.push_back(narrow(name));
  } while (::FindNextFileW(search.get(), &entry) != 0);
  if (::GetLastError() != ERROR_NO_MORE_FILES) fail_with_last_error();
  return names;
}

// `rename` writes through, and Windows has no other way to do this.
void sync_directory(const std::string& /*path*/) {}

std::string temporary_directory() {
  std::wstring path = filled([](wchar_t* text, DWORD room) { return ::GetTempPathW(room, text); });
  if (path.ends_with(L'\\')) path.pop_back();
  return narrow(path);
}

// An empty name would open a temporary database, so a path that is not valid becomes one that cannot open.
std::string name_for_sqlite(const std::string& path) {
  const std::wstring full = native(path);
  return full.empty() ? "." : narrow(full);
}

std::string real_path(const std::string& path) {
  const Handle file = open(path, 0, kShareAll, OPEN_EXISTING);
  if (!file) return "";
  return narrow(filled(
      [&](wchar_t* text, DWORD room) { return ::GetFinalPathNameByHandleW(file.get(), text, room, 0); }));
}

std::string environment(const std::string& variable) {
  const std::wstring name(variable.begin(), variable.end());
  return narrow(
      filled([&](wchar_t* text, DWORD room) { return ::GetEnvironmentVariableW(name.c_str(), text, room); }));
}

std::string describe_error(int number) {
  std::array<wchar_t, 512> words{};
  const DWORD length = ::FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr,
                                        static_cast<DWORD>(number), 0, words.data(),
                                        static_cast<DWORD>(words.size()), nullptr);
  const std::wstring_view text(words.data(), length);
  return length == 0 ? "Windows error " + std::to_string(number)
                     : narrow(text.substr(0, text.find_last_not_of(L". \r\n") + 1));
}

}  // namespace stepstore::platform
