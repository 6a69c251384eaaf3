#include "store/db/overlay.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <unordered_map>

#include "store/base/fail.hpp"

namespace stepstore {

struct Overlay::State {
  sqlite3_vfs vfs{};
  sqlite3_vfs* system = nullptr;
  std::string name;
  sqlite3_file* original = nullptr;
  sqlite3_int64 size = 0;
  sqlite3_int64 page_size = 0;
  std::unordered_map<sqlite3_int64, std::string> written;  // whole pages, by their offset

  struct File : sqlite3_file {
    State* state;
  };
  static State& of(sqlite3_file* file) { return *static_cast<File*>(file)->state; }
  static State& of(sqlite3_vfs* own) { return *static_cast<State*>(own->pAppData); }

  // SQLite reads within one page at a time, and writes whole ones.
  static int read(sqlite3_file* file, void* bytes, int length, sqlite3_int64 offset) {
    const State& state = of(file);
    if (offset >= state.size) {
      std::memset(bytes, 0, static_cast<std::size_t>(length));
      return SQLITE_IOERR_SHORT_READ;
    }
    const sqlite3_int64 within = offset % state.page_size;
    const auto page = state.written.find(offset - within);
    if (page == state.written.end())
      return state.original->pMethods->xRead(state.original, bytes, length, offset);
    if (within + length > state.page_size) return SQLITE_IOERR_READ;
    std::memcpy(bytes, page->second.data() + within, static_cast<std::size_t>(length));
    return SQLITE_OK;
  }

  static int write(sqlite3_file* file, const void* bytes, int length, sqlite3_int64 offset) try {
    State& state = of(file);
    if (state.size == 0) state.page_size = length;
    if (length != state.page_size || offset % state.page_size != 0) return SQLITE_IOERR_WRITE;
    state.written[offset].assign(static_cast<const char*>(bytes), static_cast<std::size_t>(length));
    state.size = std::max(state.size, offset + length);
    return SQLITE_OK;
  } catch (const std::bad_alloc&) {
    return SQLITE_IOERR_NOMEM;
  }

  static sqlite3_io_methods file_methods() {
    sqlite3_io_methods methods{};
    methods.iVersion = 1;
    methods.xRead = read;
    methods.xWrite = write;
    methods.xTruncate = [](sqlite3_file* file, sqlite3_int64 bytes) {
      of(file).size = bytes;
      return SQLITE_OK;
    };
    methods.xFileSize = [](sqlite3_file* file, sqlite3_int64* bytes) {
      *bytes = of(file).size;
      return SQLITE_OK;
    };
    // Nobody else sees these pages, so there is nothing to lock or to make durable.
    methods.xSync = methods.xLock = methods.xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; };
    methods.xClose = methods.xSectorSize = methods.xDeviceCharacteristics = [](sqlite3_file*) { return 0; };
    methods.xCheckReservedLock = [](sqlite3_file*, int* reserved) { return *reserved = 0; };
    methods.xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; };
    return methods;
  }

  // Only a nameless scratch file goes to the system: a journal beside the store would be taken for the
  // store's.
  static int open(sqlite3_vfs* own, const char* path, sqlite3_file* file, int flags, int* granted) {
    static const sqlite3_io_methods methods = file_methods();
    State& state = of(own);
    file->pMethods = nullptr;
    if (path == nullptr) return state.system->xOpen(state.system, path, file, flags, granted);
    if ((flags & SQLITE_OPEN_MAIN_DB) == 0) return SQLITE_CANTOPEN;
    file->pMethods = &methods;
    static_cast<File*>(file)->state = &state;
    if (granted != nullptr) *granted = flags;
    return SQLITE_OK;
  }
};

Overlay::Overlay(Database& original, Start start) : state_(std::make_unique<State>()) {
  State& state = *state_;
  if (original.text("PRAGMA main.journal_mode") == "wal") {
    throw Error(ErrorCode::invalid,
                "the store has been put in SQLite's WAL mode, so its file is not all of it",
                "run PRAGMA journal_mode = DELETE on it in sqlite3");
  }
  if (start == Start::as_it_is) {
    state.page_size = original.integer("PRAGMA main.page_size").value();
    state.size = state.page_size * original.integer("PRAGMA main.page_count").value();
  }
  sqlite3_file_control(original.handle(), "main", SQLITE_FCNTL_FILE_POINTER,
                       static_cast<void*>(&state.original));
  sqlite3_file_control(original.handle(), "main", SQLITE_FCNTL_VFS_POINTER,
                       static_cast<void*>(&state.system));

  state.name = fmt::format("overlay-{}", fmt::ptr(&state));
  state.vfs = *state.system;
  state.vfs.zName = state.name.c_str();
  state.vfs.pAppData = &state;
  state.vfs.szOsFile = std::max(state.vfs.szOsFile, static_cast<int>(sizeof(State::File)));
  state.vfs.xOpen = State::open;
  state.vfs.xDelete = [](sqlite3_vfs*, const char*, int) { return SQLITE_OK; };
  state.vfs.xAccess = [](sqlite3_vfs*, const char*, int, int* exists) { return *exists = 0; };
  state.vfs.xFullPathname = [](sqlite3_vfs* own, const char* path, int length, char* full) {
    return State::of(own).system->xFullPathname(State::of(own).system, path, length, full);
  };
  if (sqlite3_vfs_register(&state.vfs, 0) != SQLITE_OK) throw std::bad_alloc();
}

Overlay::~Overlay() { sqlite3_vfs_unregister(&state_->vfs); }

const std::string& Overlay::vfs() const { return state_->name; }

}  // namespace stepstore
