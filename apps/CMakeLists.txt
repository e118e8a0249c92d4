include(../lib/cmake/dependencies.cmake)
find_package(CLI11 REQUIRED CONFIG)

# All of the program but `main`, so that a fuzz target can link its HTTP parser.
add_library(sluice-program-parts STATIC)
foreach(folder process serve settings usage validate)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(sluice-program-parts PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_target_properties(sluice-program-parts PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(sluice-program-parts PUBLIC .)
target_compile_definitions(sluice-program-parts PUBLIC SLUICE_VERSION="${PROJECT_VERSION}")
target_link_libraries(sluice-program-parts PUBLIC sluice::sluice Boost::url CLI11::CLI11 fmt::fmt PkgConfig::sluice_codecs)

add_executable(sluice-program main.cpp)
set_target_properties(sluice-program PROPERTIES OUTPUT_NAME sluice RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(sluice-program PRIVATE sluice-program-parts)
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
