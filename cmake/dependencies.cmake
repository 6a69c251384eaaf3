# Finds the system's libraries. docs/dependencies.md says what each is for. This file is also installed, for
# the users of the static library.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(SQLiteCpp REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(zstd REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_path(PEGTL_INCLUDE_DIR tao/pegtl.hpp REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
pkg_check_modules(StepstoreDeps REQUIRED IMPORTED_TARGET geographiclib libsodium libutf8proc)

file(STRINGS ${PEGTL_INCLUDE_DIR}/tao/pegtl/version.hpp pegtl_version REGEX "define TAO_PEGTL_VERSION ")
string(REGEX MATCH "[0-9.]+" pegtl_version "${pegtl_version}")
if(pegtl_version VERSION_LESS 3.2 OR pegtl_version VERSION_GREATER_EQUAL 4)
  message(FATAL_ERROR "stepstore needs PEGTL 3.2 or a later 3.x, and ${PEGTL_INCLUDE_DIR} has ${pegtl_version}")
endif()
if(fmt_VERSION VERSION_GREATER_EQUAL 13)
  message(WARNING "stepstore is written for fmt 9 to 12, and this is ${fmt_VERSION}")
endif()

set(STEPSTORE_HEADER_DIRECTORIES ${PEGTL_INCLUDE_DIR} ${FAST_FLOAT_INCLUDE_DIR})
set(STEPSTORE_DEPENDENCIES
  SQLiteCpp SQLite::SQLite3 fmt::fmt zstd::libzstd_shared Boost::headers PkgConfig::StepstoreDeps
  Threads::Threads Iconv::Iconv)
# The same for stepstore.pc. As Requires.private, users of the shared library would have to install them too.
set(STEPSTORE_STATIC_LINK_FLAGS "-lSQLiteCpp -lsqlite3 -lfmt -lzstd -lGeographicLib -lsodium -lutf8proc")

if(STEPSTORE_EXCHANGE)
  find_package(ZLIB REQUIRED)
  find_package(EXPAT REQUIRED)
  pkg_check_modules(StepstoreExchangeDeps REQUIRED IMPORTED_TARGET libzip uchardet)
  list(APPEND STEPSTORE_DEPENDENCIES ZLIB::ZLIB EXPAT::EXPAT PkgConfig::StepstoreExchangeDeps)
  string(APPEND STEPSTORE_STATIC_LINK_FLAGS " -lzip -lz -lexpat -luchardet")
endif()
string(APPEND STEPSTORE_STATIC_LINK_FLAGS " -lstdc++ -lm")
