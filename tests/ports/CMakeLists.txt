# The tests of the core, as one program. They need neither exchange/, nor the shell, nor POSIX.
if(STEPSTORE_SELF_CONTAINED)
  stepstore_locate(catch2)
  add_library(catch INTERFACE)
  target_include_directories(catch SYSTEM INTERFACE ${catch2}/single_include)
else()
  find_package(Catch2 2.13 REQUIRED)
  add_library(catch ALIAS Catch2::Catch2)
endif()

set(tests ${PROJECT_SOURCE_DIR}/tests)
file(GLOB sources CONFIGURE_DEPENDS
  ${tests}/support/cases.cpp ${tests}/support/files.cpp ${tests}/base/*.cpp ${tests}/cases/*.cpp
  ${tests}/query/language_test.cpp ${tests}/query/left_out_test.cpp ${tests}/query/model_test.cpp
  ${tests}/merge/journal_test.cpp ${tests}/merge/property_test.cpp ${tests}/merge/random_edits*.cpp
  ${tests}/placement/geometry_test.cpp ${tests}/placement/property_test.cpp ${tests}/placement/tables_test.cpp)
add_executable(core_tests ${sources})
stepstore_group_by_folder(core_tests)
target_sources(core_tests PRIVATE catch_main.cpp)
target_link_libraries(core_tests PRIVATE stepstore_internal catch)
target_compile_definitions(core_tests PRIVATE STEPSTORE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME core COMMAND core_tests)

add_executable(run_script run_script.cpp)
target_link_libraries(run_script PRIVATE stepstore::static)
