pkg_check_modules(Libedit REQUIRED IMPORTED_TARGET libedit)

# libedit and what it needs are four libraries to load at each start, for a prompt that most runs never show.
# So the program takes their archives where the system has them all.
set(line_editor)
foreach(name edit tinfo bsd md)
  find_library(STEPSTORE_ARCHIVE_${name} lib${name}.a)
  list(APPEND line_editor ${STEPSTORE_ARCHIVE_${name}})
endforeach()
if(line_editor MATCHES NOTFOUND)
  set(line_editor PkgConfig::Libedit)
endif()

file(GLOB_RECURSE shell_sources CONFIGURE_DEPENDS *.cpp)
add_executable(stepstore_shell ${shell_sources})
set_target_properties(stepstore_shell PROPERTIES OUTPUT_NAME stepstore)
stepstore_group_by_folder(stepstore_shell)
# Only this folder and the public headers are in reach.
target_include_directories(stepstore_shell PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(stepstore_shell PRIVATE stepstore fmt::fmt ${line_editor})
target_include_directories(stepstore_shell SYSTEM PRIVATE ${Libedit_INCLUDE_DIRS})
if(NOT STEPSTORE_SELF_CONTAINED)
  target_compile_definitions(stepstore_shell PRIVATE STEPSTORE_SYSTEM_SQLITE)
  target_link_libraries(stepstore_shell PRIVATE SQLite::SQLite3)
endif()

# The shell uses nearly all of the public API, so linking it once more shows that the shared library exports that.
if(STEPSTORE_TESTS)
  add_executable(shell_on_shared_library $<TARGET_OBJECTS:stepstore_shell>)
  set_target_properties(shell_on_shared_library PROPERTIES LINKER_LANGUAGE CXX)
  target_link_libraries(shell_on_shared_library PRIVATE stepstore::shared fmt::fmt PkgConfig::Libedit $<TARGET_NAME_IF_EXISTS:SQLite::SQLite3>)
endif()
