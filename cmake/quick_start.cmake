# For one question, loading shared libraries is half of the program's work. So it takes the archives that the
# system has, and loads libzip only for a zip file. The libraries that programs embed are not affected.

# Links the archives of all the named libraries, or of none.
function(stepstore_prefer_archives target)
  foreach(name IN LISTS ARGN)
    find_library(STEPSTORE_ARCHIVE_${name} lib${name}.a)
    list(APPEND archives ${STEPSTORE_ARCHIVE_${name}})
  endforeach()
  if(NOT archives MATCHES NOTFOUND)
    target_link_libraries(${target} PRIVATE ${archives})
  endif()
endfunction()

# Call it after linking the library, and before linking anything that an archive should replace.
function(stepstore_start_quickly target)
  target_link_options(${target} PRIVATE LINKER:--as-needed)
  stepstore_prefer_archives(${target} edit tinfo bsd md)
  if(STEPSTORE_SELF_CONTAINED)
    return()
  endif()
  foreach(name sqlite3 GeographicLib sodium utf8proc zstd uchardet)
    stepstore_prefer_archives(${target} ${name})
  endforeach()

  set(libzip ${StepstoreExchangeDeps_LINK_LIBRARIES})
  list(FILTER libzip INCLUDE REGEX "/libzip\\.so$")
  if(STEPSTORE_EXCHANGE AND IS_SYMLINK "${libzip}")
    file(READ_SYMLINK ${libzip} soname)
    target_compile_definitions(${target} PRIVATE STEPSTORE_LIBZIP="${soname}")
    target_include_directories(${target} SYSTEM PRIVATE ${StepstoreExchangeDeps_INCLUDE_DIRS})
    target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
  endif()
endfunction()
