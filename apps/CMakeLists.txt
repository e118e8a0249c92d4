include(../lib/cmake/dependencies.cmake)
find_package(CLI11 REQUIRED CONFIG)

if(SLUICE_SANITIZERS AND NOT SLUICE_BUILD_FUZZERS)
    add_compile_options(-O0) # The programs then build in half the time, and their heavy work is in the library.
endif()

# Each folder is compiled as one file.
function(sluice_add_folders target)
    foreach(folder ${ARGN})
        file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
        target_sources(${target} PRIVATE ${sources})
        if(SLUICE_LARGE_UNITS)
            set(folder all)
        endif()
        set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

# From a request's bytes to its settings. It stands apart so that a fuzz target can link it.
add_library(sluice-requests STATIC)
sluice_add_folders(sluice-requests http process settings)
target_include_directories(sluice-requests PUBLIC .)
target_link_libraries(sluice-requests PUBLIC sluice::sluice fmt::fmt)

add_executable(sluice-program main.cpp)
sluice_add_folders(sluice-program serve usage validate)
set_target_properties(sluice-program PROPERTIES OUTPUT_NAME sluice RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(sluice-program PRIVATE SLUICE_VERSION="${PROJECT_VERSION}")
target_link_libraries(sluice-program PRIVATE sluice-requests CLI11::CLI11 PkgConfig::sluice_codecs)
install(TARGETS sluice-program)

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    message(STATUS "No man page or shell completions: making them takes CMAKE_CROSSCOMPILING_EMULATOR")
else()
    set(run_program $<TARGET_FILE:sluice-program>)
    if(CMAKE_CROSSCOMPILING)
        list(PREPEND run_program ${CMAKE_CROSSCOMPILING_EMULATOR})
    endif()
    add_custom_command(TARGET sluice-program POST_BUILD VERBATIM
        COMMAND ${CMAKE_COMMAND} "-DPROGRAM=${run_program}" -DVERSION=${PROJECT_VERSION}
                -P ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake)
    set_property(TARGET sluice-program APPEND PROPERTY LINK_DEPENDS
        ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake ${CMAKE_CURRENT_SOURCE_DIR}/sluice.1.in)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sluice.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/completions/sluice
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
    # Debian's zsh looks in the first under /usr/local, and in the second under /usr. The prefix may be
    # chosen only when installing.
    foreach(folder site-functions vendor-completions)
        install(FILES ${CMAKE_CURRENT_BINARY_DIR}/completions/_sluice DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
    endforeach()
endif()

add_executable(sluice-ingester EXCLUDE_FROM_ALL examples/ingester.cpp)
target_link_libraries(sluice-ingester PRIVATE sluice::sluice)
