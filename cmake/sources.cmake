# Chooses library_sources: those of this system, and for the core those that do without exchange/.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS store/*.cpp query/*.cpp)
file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
list(APPEND library_sources ${api_sources})

if(WIN32)
  list(FILTER library_sources EXCLUDE REGEX "_posix\\.cpp$")
else()
  list(FILTER library_sources EXCLUDE REGEX "_windows\\.cpp$")
endif()
if(ANDROID AND NOT STEPSTORE_EXCHANGE)  # only exchange/ needs iconv, which came with Android 9
  list(FILTER library_sources EXCLUDE REGEX "/code_pages_posix\\.cpp$")
endif()

# Takes out of the list each file that includes a header of exchange/.
function(stepstore_drop_users_of_exchange list_name)
  foreach(source IN LISTS ${list_name})
    file(STRINGS ${source} uses REGEX "^#include \"exchange/" LIMIT_COUNT 1)
    if(uses)
      list(REMOVE_ITEM ${list_name} ${source})
    endif()
  endforeach()
  return(PROPAGATE ${list_name})
endfunction()

if(STEPSTORE_EXCHANGE)
  file(GLOB_RECURSE exchange_sources CONFIGURE_DEPENDS exchange/*.cpp)
  list(APPEND library_sources ${exchange_sources})
else()
  stepstore_drop_users_of_exchange(library_sources)
endif()
