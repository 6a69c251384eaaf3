# Makes stepstore.jar and the library stepstore_jni. For Android, Gradle compiles src/ and builds this folder.
cmake_minimum_required(VERSION 3.25)
project(stepstore_java LANGUAGES C CXX)

set(STEPSTORE_LIBRARY "" CACHE FILEPATH "A built libstepstore.so to use; otherwise the library is compiled in")

add_library(stepstore_jni SHARED native.cpp)
target_compile_features(stepstore_jni PRIVATE cxx_std_20)
target_compile_options(stepstore_jni PRIVATE -Wall -Wextra -Wconversion)
set_target_properties(stepstore_jni PROPERTIES CXX_VISIBILITY_PRESET hidden)

if(STEPSTORE_LIBRARY)
  target_include_directories(stepstore_jni PRIVATE ../include)
  target_link_libraries(stepstore_jni PRIVATE ${STEPSTORE_LIBRARY})
else()
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set(CMAKE_UNITY_BUILD ON)  # which is several times quicker
  endif()
  add_subdirectory(../.. stepstore EXCLUDE_FROM_ALL)
  target_link_libraries(stepstore_jni PRIVATE stepstore::static)
  if(NOT APPLE)
    target_link_options(stepstore_jni PRIVATE LINKER:--exclude-libs,ALL LINKER:--gc-sections)
  endif()
endif()

if(NOT ANDROID)
  find_package(JNI REQUIRED OPTIONAL_COMPONENTS JVM)
  target_link_libraries(stepstore_jni PRIVATE JNI::JNI)

  find_package(Java REQUIRED COMPONENTS Development)
  include(UseJava)
  set(CMAKE_JAVA_COMPILE_FLAGS --release 8 -encoding UTF-8 -Xlint:all,-options)
  file(GLOB java_sources CONFIGURE_DEPENDS src/stepstore/*.java)
  add_jar(stepstore_jar SOURCES ${java_sources} OUTPUT_NAME stepstore
    RESOURCES NAMESPACE META-INF/proguard stepstore.pro)
endif()
