file(GLOB_RECURSE sources CONFIGURE_DEPENDS poynting/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(poynting_commands STATIC ${sources})
target_include_directories(poynting_commands PUBLIC poynting)
target_link_libraries(poynting_commands PUBLIC poynting_stages PRIVATE CLI11::CLI11)

add_executable(poynting poynting/main.cpp)
target_link_libraries(poynting PRIVATE poynting_commands)
add_dependencies(poynting poynting_hdf5)

add_executable(poynting_manual manual/main.cpp)
target_link_libraries(poynting_manual PRIVATE poynting_commands)

# Nothing here is hot, and full optimisation would double the time to compile it.
target_compile_options(poynting_commands PRIVATE -O1)
