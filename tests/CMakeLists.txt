find_package(Catch2 REQUIRED CONFIG)
include(Catch)

# Scripts find the programs under this folder. In a cross build, it holds stand-ins that start the emulator.
set(programs ${PROJECT_BINARY_DIR})
if(CMAKE_CROSSCOMPILING AND CMAKE_CROSSCOMPILING_EMULATOR)
    set(programs ${CMAKE_CURRENT_BINARY_DIR}/emulated)
    list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
    foreach(program sluice apps/sluice-ingester)
        file(GENERATE OUTPUT ${programs}/${program}
             CONTENT "#!/bin/sh\nexec '${emulator}' '${PROJECT_BINARY_DIR}/${program}' \"$@\"\n"
             FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
    endforeach()
endif()

# What the fuzz targets share with the tests. The rest of `support` may use Catch2, and is compiled with the tests.
set(shared_support support/alternatives.cpp support/archives.cpp support/files.cpp support/generator.cpp
    support/trace.cpp support/wide_schemas.cpp)
add_library(sluice-test-support STATIC ${shared_support})
set_target_properties(sluice-test-support PROPERTIES UNITY_BUILD ON)
target_compile_definitions(sluice-test-support PUBLIC
    SLUICE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SLUICE_BINARY_DIR="${PROJECT_BINARY_DIR}" SLUICE_PROGRAMS_DIR="${programs}")
target_include_directories(sluice-test-support PUBLIC .)
target_link_libraries(sluice-test-support PUBLIC sluice-internals)

# Test code then builds in half the time. Of an inline function the linker keeps the first copy, so the optimised
# libraries must come before it.
function(sluice_leave_unoptimised target)
    target_compile_options(${target} PRIVATE -O0)
    target_link_options(${target} PRIVATE
        LINKER:--whole-archive,$<TARGET_FILE:sluice>,$<TARGET_FILE:sluice-test-support>,--no-whole-archive)
endfunction()

if(NOT SLUICE_BUILD_FUZZERS)
    file(GLOB support CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} support/*.cpp)
    list(REMOVE_ITEM support ${shared_support})
    file(GLOB test_files CONFIGURE_DEPENDS library/*.cpp program/*.cpp)
    if(NOT SLUICE_BUILD_APPS)
        list(FILTER test_files EXCLUDE REGEX "/program/[^/]*$")
    endif()
    foreach(file IN LISTS test_files)
        file(STRINGS ${file} threaded REGEX "\\[threads\\]")
        if(SLUICE_SANITIZERS STREQUAL thread AND NOT threaded) # Only the threaded tests are run under it.
            list(REMOVE_ITEM test_files ${file})
        endif()
    endforeach()
    add_executable(sluice-tests ${support} ${test_files})
    target_link_libraries(sluice-tests PRIVATE sluice-test-support Catch2::Catch2)
    set_target_properties(sluice-tests PROPERTIES UNITY_BUILD ON)
    if(SLUICE_LARGE_UNITS)
        set_target_properties(sluice-tests PROPERTIES UNITY_BUILD_BATCH_SIZE 24)
    endif()
    # The one configures Catch2, and the other uses the namespace `sluice`. Neither may reach other files.
    set_source_files_properties(support/main.cpp library/embedding.cpp library/typed_records.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    sluice_leave_unoptimised(sluice-tests)
    if(SLUICE_BUILD_APPS)
        add_dependencies(sluice-tests sluice-program sluice-ingester)
    endif()
    # A test's label is the name of its file. Catch2 3.7 drops all of a TEST_SPEC but its first word.
    list(TRANSFORM test_files REPLACE "^.*/([^/]*)\\.cpp$" "\\1" OUTPUT_VARIABLE labels)
    list(REMOVE_DUPLICATES labels)
    foreach(label IN LISTS labels)
        catch_discover_tests(sluice-tests TEST_SPEC "[#${label}]"
                             PROPERTIES LABELS ${label} SKIP_REGULAR_EXPRESSION "skipped: ")
    endforeach()
    include(examples.cmake)
endif()

set(fuzz_targets engines batches patterns compiler zip tar)
if(SLUICE_BUILD_APPS)
    list(APPEND fuzz_targets http)
endif()
list(TRANSFORM fuzz_targets REPLACE ".+" "fuzz/\\0.cpp" OUTPUT_VARIABLE sources)
add_executable(sluice-fuzz ${sources})
set_target_properties(sluice-fuzz PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(sluice-fuzz PRIVATE sluice-test-support $<TARGET_NAME_IF_EXISTS:sluice-requests>)
if(SLUICE_BUILD_FUZZERS)
    target_sources(sluice-fuzz PRIVATE fuzz/entry.cpp)
    target_link_options(sluice-fuzz PRIVATE -fsanitize=fuzzer)
else()
    target_sources(sluice-fuzz PRIVATE fuzz/replay.cpp)
    sluice_leave_unoptimised(sluice-fuzz)
    foreach(name IN LISTS fuzz_targets)
        add_test(NAME "fuzz replay: ${name}" COMMAND sluice-fuzz ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/failed/${name})
        set_tests_properties("fuzz replay: ${name}" PROPERTIES LABELS fuzz ENVIRONMENT SLUICE_FUZZ_TARGET=${name})
    endforeach()
endif()
