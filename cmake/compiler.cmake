set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Where a processor can fuse a multiplication and an addition, distances would otherwise round differently.
add_compile_options(-ffp-contract=off)
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN)
  add_compile_options(-Wa,-mbig-obj)
elseif(NOT APPLE)
  add_compile_options(-fno-semantic-interposition)
endif()
if(NOT WIN32 AND CMAKE_SIZEOF_VOID_P EQUAL 4)
  add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()
if(STEPSTORE_SELF_CONTAINED AND NOT WIN32)  # so that the linker can drop what the library does not use of its dependencies
  add_compile_options(-ffunction-sections -fdata-sections)
endif()

find_program(STEPSTORE_CCACHE ccache)
if(PROJECT_IS_TOP_LEVEL AND STEPSTORE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_C_COMPILER_LAUNCHER ${STEPSTORE_CCACHE})
  set(CMAKE_CXX_COMPILER_LAUNCHER ${STEPSTORE_CCACHE})
endif()

# Designated initializers leave fields at their defaults on purpose throughout.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # g++ 12 reports both inside std::string and std::variant when it optimizes correct code.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
  # It also takes each source of a unity build for a header.
  add_compile_options($<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${CMAKE_UNITY_BUILD}>>:-Wno-subobject-linkage>)
endif()
if(STEPSTORE_WERROR)
  add_compile_options(-Werror)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

if(STEPSTORE_SANITIZE OR STEPSTORE_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()
if(STEPSTORE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# With CMAKE_UNITY_BUILD, the sources of each folder are compiled as one, which is much faster.
# Names that are private to a file must therefore differ within its folder.
function(stepstore_group_by_folder target)
  get_target_property(sources ${target} SOURCES)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
