include(cmake/dependencies.cmake)
# Only their headers are used.
pkg_check_modules(sluice_headers REQUIRED libhwy libxxhash)

file(GLOB sources CONFIGURE_DEPENDS src/*/*.cpp)
add_library(sluice STATIC ${sources})
add_library(sluice::sluice ALIAS sluice)
target_compile_features(sluice PUBLIC cxx_std_20)
set_target_properties(sluice PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Each part is compiled as one file, which halves the time to build and to lint. A kernel needs its own.
set_target_properties(sluice PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
# There are two large units, since names in `compiler` would shadow those of `patterns` and `records`.
set(first_large_unit checks compiler formats query report runtime schema simd syntax value)
foreach(source IN LISTS sources)
    if(NOT source MATCHES "/kernels/(avx|neon|portable)" AND source MATCHES "([^/]+)/[^/]+$")
        set(unit ${CMAKE_MATCH_1})
        if(SLUICE_LARGE_UNITS AND unit IN_LIST first_large_unit)
            set(unit first)
        elseif(SLUICE_LARGE_UNITS)
            set(unit second)
        endif()
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
    endif()
endforeach()
# `char` is unsigned on ARM. The sources take it as signed; the public headers take it either way.
target_compile_options(sluice PRIVATE -fsigned-char -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT SLUICE_LARGE_UNITS)
    # GCC would load two fields at once that have just been stored singly, and that stalls the CPU.
    target_compile_options(sluice PRIVATE -fno-tree-slp-vectorize)
    # GCC would stop inlining halfway through Boost.JSON's parser.
    set_source_files_properties(src/evaluate/engine_reader.cpp PROPERTIES
        COMPILE_OPTIONS "--param=inline-unit-growth=400;--param=max-inline-insns-single=400")
endif()
target_include_directories(sluice
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
target_include_directories(sluice SYSTEM PRIVATE ${sluice_headers_INCLUDE_DIRS})
target_link_libraries(sluice
    PUBLIC Boost::json Threads::Threads
    PRIVATE fmt::fmt ICU::uc ICU::i18n BZip2::BZip2 PkgConfig::sluice_codecs)

# For the tests and benchmarks that reach past the public headers.
add_library(sluice-internals INTERFACE)
target_include_directories(sluice-internals INTERFACE src)
target_compile_options(sluice-internals INTERFACE -fsigned-char)
target_link_libraries(sluice-internals INTERFACE sluice fmt::fmt)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/sluice)
write_basic_package_version_file(sluice-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS sluice EXPORT sluice-targets)
install(DIRECTORY include/sluice TYPE INCLUDE)
install(EXPORT sluice-targets NAMESPACE sluice:: DESTINATION ${package_dir})
install(FILES cmake/sluice-config.cmake cmake/dependencies.cmake ${CMAKE_CURRENT_BINARY_DIR}/sluice-config-version.cmake
        DESTINATION ${package_dir})
