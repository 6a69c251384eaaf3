// libzip brings a TLS library with it, and to load the two takes longer than to answer a question. So the
// program stands in for the functions that it uses, and loads libzip at the first call of one.

#ifdef STEPSTORE_LIBZIP

#include <dlfcn.h>
#include <fmt/format.h>
#include <zip.h>

#include "stepstore/error.hpp"

namespace stepstore::shell {
namespace {

void* symbol_in_libzip(const char* name) {
  static void* const library = ::dlopen(STEPSTORE_LIBZIP, RTLD_NOW);
  void* symbol = library == nullptr ? nullptr : ::dlsym(library, name);
  if (symbol != nullptr) return symbol;
  throw Error(ErrorCode::io, fmt::format("a zip file needs {}, which cannot be loaded", STEPSTORE_LIBZIP),
              "install libzip");
}

template <auto StandIn, typename... Arguments>
auto call_libzip(const char* name, Arguments... arguments) {
  static const auto function = reinterpret_cast<decltype(StandIn)>(symbol_in_libzip(name));
  return function(arguments...);
}

}  // namespace
}  // namespace stepstore::shell

using stepstore::shell::call_libzip;

zip_t* zip_open(const char* path, int flags, int* error) {
  return call_libzip<zip_open>(__func__, path, flags, error);
}

void zip_discard(zip_t* archive) { call_libzip<zip_discard>(__func__, archive); }

zip_int64_t zip_get_num_entries(zip_t* archive, zip_flags_t flags) {
  return call_libzip<zip_get_num_entries>(__func__, archive, flags);
}

int zip_stat_index(zip_t* archive, zip_uint64_t index, zip_flags_t flags, zip_stat_t* info) {
  return call_libzip<zip_stat_index>(__func__, archive, index, flags, info);
}

zip_file_t* zip_fopen_index(zip_t* archive, zip_uint64_t index, zip_flags_t flags) {
  return call_libzip<zip_fopen_index>(__func__, archive, index, flags);
}

zip_int64_t zip_fread(zip_file_t* file, void* buffer, zip_uint64_t size) {
  return call_libzip<zip_fread>(__func__, file, buffer, size);
}

int zip_fclose(zip_file_t* file) { return call_libzip<zip_fclose>(__func__, file); }

#endif
