add_library(bench_harness STATIC harness.cpp fleet.cpp)
target_link_libraries(bench_harness PUBLIC stepstore_internal)
target_compile_definitions(bench_harness PRIVATE STEPSTORE_PROGRAM="$<TARGET_FILE:stepstore_shell>")
add_dependencies(bench_harness stepstore_shell)

file(GLOB benchmarks CONFIGURE_DEPENDS *_bench.cpp)
foreach(source IN LISTS benchmarks)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE bench_harness)
endforeach()

target_compile_definitions(report_bench PRIVATE STEPSTORE_DUCKDB_TIMER="${CMAKE_CURRENT_SOURCE_DIR}/time_duckdb.js")

# Open CASCADE (Debian's libocct-data-exchange-dev) is only what step_bench compares with.
find_path(OCCT_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
if(OCCT_INCLUDE_DIR)
  add_executable(occt_read occt_read.cpp)
  target_include_directories(occt_read SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
  target_link_libraries(occt_read PRIVATE TKSTEP TKXSBase TKernel)
  add_dependencies(step_bench occt_read)
endif()
target_compile_definitions(step_bench PRIVATE
  STEPSTORE_OCCT_READ="$<$<TARGET_EXISTS:occt_read>:${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/occt_read>")
