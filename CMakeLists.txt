cmake_minimum_required(VERSION 3.22)
project(poynting VERSION 1.3.0 LANGUAGES C CXX
        DESCRIPTION "Photospheric electric fields, Poynting flux and helicity flux from vector magnetograms")

option(POYNTING_TESTS "Build the tests and the benchmarks" OFF)
option(POYNTING_WERROR "Treat the compiler's warnings as errors" OFF)
option(POYNTING_POSIX "Use only the calls of POSIX on Linux too, as on other systems" OFF)
option(POYNTING_UNITY "Compile the files of a folder together, which takes half the time" ON)
set(POYNTING_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD ${POYNTING_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Otherwise CMake pads the build's RUNPATH with an empty entry, and the loader then searches the working folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Never add -ffast-math: the Doppler term depends on subnormal numbers (lib/inversion/pdfi/terms.cpp). Outside the
# kernels nothing is fused either, so that every processor rounds that term alike.
add_compile_options(-Wall -Wextra -Wpedantic -Wno-psabi -fno-math-errno -fno-trapping-math -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC bug 105651 raises it on every "literal" + std::string.
endif()
if(POYNTING_WERROR)
  add_compile_options(-Werror)
endif()
if(POYNTING_SANITIZE)
  add_compile_options(-fsanitize=${POYNTING_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${POYNTING_SANITIZE})
endif()

include(GNUInstallDirs)
set(POYNTING_MODULES lib/poynting) # Under the prefix, whose bin holds the program.
include(cmake/Dependencies.cmake)
add_subdirectory(lib)
add_subdirectory(apps)
include(cmake/Install.cmake)
if(POYNTING_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
