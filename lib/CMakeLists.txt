include(cmake/dependencies.cmake)
# Only their headers are used.
pkg_check_modules(sluice_headers REQUIRED libhwy libxxhash)

file(GLOB sources CONFIGURE_DEPENDS src/*/*.cpp)
add_library(sluice STATIC ${sources})
add_library(sluice::sluice ALIAS sluice)
target_compile_features(sluice PUBLIC cxx_std_20)
set_target_properties(sluice PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(sluice PRIVATE -fno-semantic-interposition)
target_include_directories(sluice
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
target_include_directories(sluice SYSTEM PRIVATE ${sluice_headers_INCLUDE_DIRS})
target_link_libraries(sluice
    PUBLIC Boost::json Threads::Threads
    PRIVATE Boost::url fmt::fmt ICU::uc ICU::i18n PkgConfig::sluice_codecs)
