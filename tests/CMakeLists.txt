find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(poynting_tests ${sources})
target_include_directories(poynting_tests PRIVATE .)
target_link_libraries(poynting_tests PRIVATE poynting_pipeline poynting_capi GTest::gtest_main)
target_compile_options(poynting_tests PRIVATE -O1)
gtest_discover_tests(poynting_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

add_executable(poynting_bench bench/kernels.cpp)
target_link_libraries(poynting_bench PRIVATE poynting_pipeline PkgConfig::fftw3)

add_executable(poynting_cfitsio bench/cfitsio.cpp)
target_link_libraries(poynting_cfitsio PRIVATE poynting_fits PkgConfig::cfitsio ZLIB::ZLIB)
