#include "tests/faults/disk.hpp"

#include <sqlite3.h>

#include <filesystem>
#include <utility>

#include "store/base/files.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

using Kind = DiskEvent::Kind;

// The real layer, with some methods replaced. A File follows the real sqlite3_file in the same memory.
struct Layer {
  struct File {
    sqlite3_io_methods methods;
    const sqlite3_io_methods* real;
    const char* path;
    bool syncs_directory;  // as the real layer does at the first sync of a new journal
  };

  static inline Disk* disk = nullptr;
  static inline sqlite3_vfs* real = nullptr;
  static inline sqlite3_vfs vfs{};

  static File& of(sqlite3_file* file) {
    return *reinterpret_cast<File*>(reinterpret_cast<char*>(file) + real->szOsFile);
  }

  static int write(sqlite3_file* file, const void* bytes, int count, sqlite3_int64 offset) {
    sqlite3_int64 size = 0;
    of(file).real->xFileSize(file, &size);
    const int verdict = disk->verdict(offset + count > size);
    if (verdict != SQLITE_OK) count = disk->fault_ == Fault::once ? count / 2 : 0;
    if (count == 0) return verdict;
    disk->record(Kind::write, of(file).path, offset, std::string(static_cast<const char*>(bytes), count));
    const int result = of(file).real->xWrite(file, bytes, count, offset);
    return verdict != SQLITE_OK ? verdict : result;
  }

  static int truncate(sqlite3_file* file, sqlite3_int64 size) {
    if (const int verdict = disk->verdict(false)) return verdict;
    disk->record(Kind::truncate, of(file).path, size);
    return of(file).real->xTruncate(file, size);
  }

  static int sync(sqlite3_file* file, int /*flags*/) {
    if (const int verdict = disk->verdict(false)) return verdict;
    disk->record(Kind::sync, of(file).path);
    if (std::exchange(of(file).syncs_directory, false)) disk->record(Kind::sync_directory, of(file).path);
    return SQLITE_OK;
  }

  static int remove(sqlite3_vfs* /*self*/, const char* path, int sync_directory) {
    if (const int verdict = disk->verdict(false)) return verdict;
    if (const int result = real->xDelete(real, path, 0)) return result;
    disk->record(Kind::remove, path);
    if (sync_directory == 0) return SQLITE_OK;
    if (const int verdict = disk->verdict(false)) return verdict;
    disk->record(Kind::sync_directory, path);
    return SQLITE_OK;
  }

  static int open(sqlite3_vfs* /*self*/, const char* path, sqlite3_file* file, int flags, int* out_flags) {
    const bool creates = (flags & SQLITE_OPEN_CREATE) != 0;
    const bool is_new = path != nullptr && creates && !file_exists(path);
    file->pMethods = nullptr;
    if (const int verdict = is_new ? disk->verdict(true) : SQLITE_OK) return verdict;
    if (const int result = real->xOpen(real, path, file, flags, out_flags)) return result;
    if (is_new) disk->record(Kind::create, path);
    File& ours = of(file) = {*file->pMethods, file->pMethods, path,
                             creates && (flags & SQLITE_OPEN_MAIN_JOURNAL) != 0};
    ours.methods.xWrite = write;
    ours.methods.xTruncate = truncate;
    ours.methods.xSync = sync;
    file->pMethods = &ours.methods;
    return SQLITE_OK;
  }
};

Files files_in(const std::string& directory) {
  Files files;
  for (const auto& entry : std::filesystem::directory_iterator(directory))
    files[entry.path().filename()] = contents(entry.path());
  return files;
}

Disk::Disk(std::string directory)
    : directory_(std::filesystem::canonical(std::move(directory))), initial_(files_in(directory_)) {
  Layer::disk = this;
  Layer::real = sqlite3_vfs_find(nullptr);
  Layer::vfs = *Layer::real;
  Layer::vfs.zName = "faulty";
  Layer::vfs.szOsFile += static_cast<int>(sizeof(Layer::File));
  Layer::vfs.xOpen = Layer::open;
  Layer::vfs.xDelete = Layer::remove;
  sqlite3_vfs_register(&Layer::vfs, 1);
}

Disk::~Disk() {
  sqlite3_vfs_unregister(&Layer::vfs);
  sqlite3_vfs_register(Layer::real, 1);
}

void Disk::fail(Fault fault, std::size_t nth) {
  fault_ = fault;
  calls_left_ = nth;
  has_failed_ = false;
}

int Disk::verdict(bool grows) {
  if (fault_ == Fault::none || (fault_ == Fault::full && !grows) || (fault_ == Fault::once && has_failed_))
    return SQLITE_OK;
  if (calls_left_ > 0) {
    --calls_left_;
    return SQLITE_OK;
  }
  has_failed_ = true;
  return fault_ == Fault::full ? SQLITE_FULL : SQLITE_IOERR;
}

void Disk::record(Kind kind, const char* path, std::size_t offset, std::string bytes) {
  if (path == nullptr || path != directory_ + "/" + file_name(path)) return;
  const std::string name = file_name(path);
  if (kind == Kind::create) ++generations_[name];
  events_.push_back({kind, name, generations_[name], offset, std::move(bytes)});
}

Files Disk::after_power_loss(std::size_t count, const std::function<bool(const DiskEvent&)>& lucky) const {
  using Identity = std::pair<std::string, std::size_t>;
  std::size_t directory_synced = 0;
  std::map<Identity, std::size_t> synced;
  for (std::size_t i = 0; i < count; ++i) {
    if (events_[i].kind == Kind::sync_directory) directory_synced = i;
    if (events_[i].kind == Kind::sync) synced[{events_[i].name, events_[i].file}] = i;
  }

  std::map<std::string, std::size_t> directory;
  std::map<Identity, std::string> data;
  for (const auto& [name, bytes] : initial_) data[{name, directory[name]}] = bytes;
  for (std::size_t i = 0; i < count; ++i) {
    const DiskEvent& event = events_[i];
    const Identity identity{event.name, event.file};
    if (i >= (event.changes_directory() ? directory_synced : synced[identity]) && !lucky(event)) continue;
    std::string& bytes = data[identity];
    if (event.kind == Kind::create) directory[event.name] = event.file;
    if (event.kind == Kind::remove) directory.erase(event.name);
    if (event.kind == Kind::truncate) bytes.resize(event.offset);
    if (event.kind != Kind::write) continue;
    bytes.resize(std::max(bytes.size(), event.offset + event.bytes.size()));
    bytes.replace(event.offset, event.bytes.size(), event.bytes);
  }

  Files files;
  for (const auto& [name, file] : directory) files[name] = data[{name, file}];
  return files;
}

}  // namespace stepstore::test
