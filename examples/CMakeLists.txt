# Linked to the shared library, as a host would be. On Windows that has only the C API.
add_executable(tablet tablet.c)
set_target_properties(tablet PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
add_executable(slot_history slot_history.cpp)
target_link_libraries(tablet PRIVATE stepstore::shared)
target_link_libraries(slot_history PRIVATE stepstore::$<IF:$<PLATFORM_ID:Windows>,static,shared>)
