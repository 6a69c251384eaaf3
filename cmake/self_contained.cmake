# Takes the place of dependencies.cmake: compiles each dependency from its pinned source, into the library.
include(FetchContent)
set(STEPSTORE_SOURCES "" CACHE PATH "A directory with local copies of the sources that cmake/pins.cmake names")
cmake_policy(SET CMP0135 NEW)

function(stepstore_pin name address sha256)
  # No folder is called "unbuilt", so FetchContent only unpacks.
  FetchContent_Declare(stepstore_${name} URL ${address} URL_HASH SHA256=${sha256} SOURCE_SUBDIR unbuilt)
endfunction()
include(${CMAKE_CURRENT_LIST_DIR}/pins.cmake)

# Sets the variable of each name to the folder of that source.
function(stepstore_locate)
  foreach(name IN LISTS ARGN)
    if(STEPSTORE_SOURCES AND IS_DIRECTORY ${STEPSTORE_SOURCES}/${name})
      set(${name} ${STEPSTORE_SOURCES}/${name} PARENT_SCOPE)
    else()
      FetchContent_MakeAvailable(stepstore_${name})
      set(${name} ${stepstore_${name}_SOURCE_DIR} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# The headers of them all, and what those need defined.
add_library(stepstore_pinned INTERFACE)
set(generated ${PROJECT_BINARY_DIR}/pinned)
find_package(Threads REQUIRED)
set(STEPSTORE_DEPENDENCIES $<BUILD_INTERFACE:stepstore_pinned> Threads::Threads)
set(STEPSTORE_STATIC_LINK_FLAGS "-lstdc++ -lm")

# Makes the objects of `target` part of the library. Its warnings are not ours to mend.
function(stepstore_adopt target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF C_VISIBILITY_PRESET hidden EXPORT_COMPILE_COMMANDS OFF)
  target_compile_options(${target} PRIVATE -w)
  list(APPEND STEPSTORE_PINNED_OBJECTS $<TARGET_OBJECTS:${target}>)
  return(PROPAGATE STEPSTORE_PINNED_OBJECTS)
endfunction()

# stepstore_compile(NAME PATTERN...)
macro(stepstore_compile name)
  file(GLOB_RECURSE pinned_sources ${ARGN})
  add_library(pinned_${name} OBJECT ${pinned_sources})
  target_link_libraries(pinned_${name} PRIVATE stepstore_pinned)
  stepstore_adopt(pinned_${name})
endmacro()

stepstore_locate(sqlite sqlitecpp fmt zstd sodium utf8proc geographiclib boost pegtl fast_float)
target_include_directories(stepstore_pinned SYSTEM INTERFACE
  ${generated} ${sqlite} ${sqlitecpp}/include ${fmt}/include ${zstd}/lib ${sodium}/src/libsodium/include ${utf8proc}
  ${geographiclib}/include ${boost} ${pegtl}/include ${fast_float}/include)
target_compile_definitions(stepstore_pinned INTERFACE
  SQLITE_OMIT_LOAD_EXTENSION SQLITECPP_DISABLE_STD_FILESYSTEM SODIUM_STATIC UTF8PROC_STATIC)

stepstore_compile(sqlite ${sqlite}/sqlite3.c)
# An Android program has no directory for temporary files that SQLite could find.
target_compile_definitions(pinned_sqlite PRIVATE
  SQLITE_ENABLE_RTREE SQLITE_ENABLE_MATH_FUNCTIONS SQLITE_MAX_VARIABLE_NUMBER=250000 SQLITE_LIKE_DOESNT_MATCH_BLOBS
  SQLITE_DEFAULT_MEMSTATUS=0 SQLITE_OMIT_SHARED_CACHE $<$<PLATFORM_ID:Android>:SQLITE_TEMP_STORE=3>)
stepstore_compile(sqlitecpp ${sqlitecpp}/src/*.cpp)
set_target_properties(pinned_sqlitecpp PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

stepstore_compile(fmt ${fmt}/src/format.cc)
if(STEPSTORE_SHELL)  # which uses fmt too, and takes libedit from the system
  add_library(fmt::fmt INTERFACE IMPORTED)
  target_link_libraries(fmt::fmt INTERFACE stepstore_pinned $<TARGET_OBJECTS:pinned_fmt>)
  find_package(PkgConfig REQUIRED)
endif()

stepstore_compile(zstd ${zstd}/lib/common/*.c ${zstd}/lib/compress/*.c ${zstd}/lib/decompress/*.c)
target_compile_definitions(pinned_zstd PRIVATE ZSTD_DISABLE_ASM DYNAMIC_BMI2=0 ZSTD_TRACE=0
  "$<$<CONFIG:MinSizeRel>:ZSTD_NO_INLINE;HUF_FORCE_DECOMPRESS_X1;ZSTD_FORCE_DECOMPRESS_SEQUENCES_SHORT>")

# With none of its tests of the processor, libsodium takes its portable code.
file(COPY ${sodium}/builds/msvc/version.h ${sodium}/src/libsodium/include/sodium/export.h
  DESTINATION ${generated}/sodium)
stepstore_compile(sodium ${sodium}/src/libsodium/*.c)
target_include_directories(pinned_sodium PRIVATE ${sodium}/src/libsodium/include/sodium ${generated}/sodium)
target_compile_definitions(pinned_sodium PRIVATE CONFIGURED=1 $<$<NOT:$<PLATFORM_ID:Windows>>:HAVE_PTHREAD>)

stepstore_compile(utf8proc ${utf8proc}/utf8proc.c)

block()
  set(GEOGRAPHICLIB_PRECISION 2)  # double
  set(GEOGRAPHICLIB_LIB_TYPE_VAL 0)  # static
  configure_file(${geographiclib}/include/GeographicLib/Config.h.in ${generated}/GeographicLib/Config.h @ONLY)
endblock()
set(geodesy Geocentric.cpp Geodesic.cpp GeodesicLine.cpp Math.cpp)
list(TRANSFORM geodesy PREPEND ${geographiclib}/src/)
stepstore_compile(geographiclib ${geodesy})

find_package(Iconv QUIET)  # part of the C library, except on Apple's systems
if(Iconv_FOUND AND NOT Iconv_IS_BUILT_IN)
  list(APPEND STEPSTORE_DEPENDENCIES ${Iconv_LIBRARIES})
endif()
if(NOT STEPSTORE_EXCHANGE)
  return()
endif()

stepstore_locate(zlib libzip expat uchardet)
configure_file(${uchardet}/src/uchardet.h ${generated}/uchardet/uchardet.h COPYONLY)
target_include_directories(stepstore_pinned SYSTEM INTERFACE
  ${zlib} ${libzip}/lib ${PROJECT_BINARY_DIR}/libzip ${expat}/expat/lib)
target_compile_definitions(stepstore_pinned INTERFACE XML_STATIC ZIP_STATIC)

set(deflation adler32.c crc32.c deflate.c inffast.c inflate.c inftrees.c trees.c zutil.c)
list(TRANSFORM deflation PREPEND ${zlib}/)
stepstore_compile(zlib ${deflation})

stepstore_compile(uchardet ${uchardet}/src/ns*.cpp ${uchardet}/src/LangModels/*.cpp
  ${uchardet}/src/CharDistribution.cpp ${uchardet}/src/JpCntx.cpp)
target_sources(pinned_uchardet PRIVATE ${uchardet}/src/uchardet.cpp)

# These two must examine the system, so their own builds are used. No workbook may have a DTD.
block()
  set(CMAKE_POLICY_DEFAULT_CMP0063 NEW)
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  foreach(option BUILD_SHARED_LIBS ENABLE_COMMONCRYPTO ENABLE_GNUTLS ENABLE_MBEDTLS ENABLE_OPENSSL
          ENABLE_WINDOWS_CRYPTO ENABLE_BZIP2 ENABLE_LZMA BUILD_TOOLS BUILD_REGRESS BUILD_EXAMPLES BUILD_DOC
          LIBZIP_DO_INSTALL EXPAT_SHARED_LIBS EXPAT_BUILD_TOOLS EXPAT_BUILD_EXAMPLES EXPAT_BUILD_TESTS
          EXPAT_BUILD_DOCS EXPAT_ENABLE_INSTALL EXPAT_DTD)
    set(${option} OFF)
  endforeach()
  set(ZLIB_INCLUDE_DIR ${zlib})
  set(ZLIB_LIBRARY ${zlib})  # never linked, since only the objects are taken
  add_subdirectory(${libzip} libzip EXCLUDE_FROM_ALL)
  add_subdirectory(${expat}/expat expat EXCLUDE_FROM_ALL)
endblock()
stepstore_adopt(zip)
stepstore_adopt(expat)
