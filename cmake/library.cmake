include(${CMAKE_CURRENT_LIST_DIR}/sources.cmake)

add_library(stepstore STATIC ${library_sources})
stepstore_group_by_folder(stepstore)
target_sources(stepstore PRIVATE ${STEPSTORE_PINNED_OBJECTS})
target_include_directories(stepstore PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(stepstore SYSTEM PRIVATE ${STEPSTORE_HEADER_DIRECTORIES})
if(NOT STEPSTORE_EXCHANGE)
  target_compile_definitions(stepstore PRIVATE STEPSTORE_CORE)
endif()

file(READ schema.sql STEPSTORE_SCHEMA)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS schema.sql)
configure_file(store/db/build_info.cpp.in build_info.cpp @ONLY)
target_sources(stepstore PRIVATE ${PROJECT_BINARY_DIR}/build_info.cpp)
set_source_files_properties(${PROJECT_BINARY_DIR}/build_info.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

# The shared library is linked from the objects of the static one, so nothing is compiled twice.
set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
add_library(stepstore_shared SHARED $<TARGET_OBJECTS:stepstore> ${STEPSTORE_PINNED_OBJECTS})
if(APPLE)
  target_link_options(stepstore_shared PRIVATE
    LINKER:-dead_strip LINKER:-exported_symbol,_stepstore_* LINKER:-exported_symbol,__Z*9stepstore*)
elseif(WIN32)
  # A DLL has a C++ runtime of its own, so it exports the C API alone.
  file(READ api/include/stepstore/stepstore.h c_header)
  string(REGEX MATCHALL "stepstore_[a-z_]+\\(" c_functions "${c_header}")
  string(REPLACE "(;" "\n" c_functions "${c_functions};")
  file(CONFIGURE OUTPUT exports.def CONTENT "EXPORTS\n${c_functions}")
  target_sources(stepstore_shared PRIVATE ${PROJECT_BINARY_DIR}/exports.def)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS api/include/stepstore/stepstore.h)
else()
  target_link_options(stepstore_shared PRIVATE
    LINKER:--version-script=${exports} LINKER:--as-needed LINKER:--gc-sections)
endif()
set_target_properties(stepstore_shared PROPERTIES
  OUTPUT_NAME stepstore VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINKER_LANGUAGE CXX LINK_DEPENDS ${exports} EXPORT_NAME shared)
set_target_properties(stepstore PROPERTIES EXPORT_NAME static)

foreach(library stepstore stepstore_shared)
  target_include_directories(${library} BEFORE PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/api/include>)
  target_link_libraries(${library} PRIVATE ${STEPSTORE_DEPENDENCIES})
  target_compile_features(${library} PUBLIC cxx_std_20)
endforeach()

add_library(stepstore::static ALIAS stepstore)
add_library(stepstore::shared ALIAS stepstore_shared)
if(BUILD_SHARED_LIBS)
  add_library(stepstore::stepstore ALIAS stepstore_shared)
else()
  add_library(stepstore::stepstore ALIAS stepstore)
endif()

# The static library with its internal headers, for the tests, benchmarks and fuzzers.
add_library(stepstore_internal INTERFACE)
target_include_directories(stepstore_internal INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(stepstore_internal INTERFACE $<$<NOT:$<BOOL:${STEPSTORE_EXCHANGE}>>:STEPSTORE_CORE>)
target_link_libraries(stepstore_internal INTERFACE stepstore ${STEPSTORE_DEPENDENCIES})
