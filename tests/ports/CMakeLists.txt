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
file(GLOB sources CONFIGURE_DEPENDS ${tests}/support/cases.cpp ${tests}/support/files.cpp
  ${tests}/api/store_test.cpp ${tests}/base/*.cpp ${tests}/cases/*.cpp ${tests}/maintenance/*.cpp ${tests}/merge/*.cpp
  ${tests}/placement/*.cpp ${tests}/query/*.cpp)
stepstore_drop_users_of_exchange(sources)
# The manual and the pictures are the same everywhere, and are checked by the whole suite.
list(FILTER sources EXCLUDE REGEX "/(reference|picture)_test\\.cpp$")
add_executable(core_tests ${sources})
stepstore_group_by_folder(core_tests)
target_sources(core_tests PRIVATE catch_main.cpp)
target_link_libraries(core_tests PRIVATE stepstore_internal catch)
target_compile_definitions(core_tests PRIVATE STEPSTORE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(core_tests PRIVATE -O0)  # to optimize them takes longer than it saves
add_test(NAME core COMMAND core_tests ~[seeds])
add_test(NAME core_seeds COMMAND core_tests [seeds])

add_executable(run_script run_script.cpp)
target_link_libraries(run_script PRIVATE stepstore::static)
