include(../lib/cmake/dependencies.cmake)
find_package(CLI11 REQUIRED CONFIG)

file(GLOB sources CONFIGURE_DEPENDS process/*.cpp settings/*.cpp validate/*.cpp serve/*.cpp)
add_executable(sluice-program main.cpp ${sources})
set_target_properties(sluice-program PROPERTIES OUTPUT_NAME sluice RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(sluice-program PROPERTIES UNITY_BUILD ON)
target_include_directories(sluice-program PRIVATE .)
target_compile_definitions(sluice-program PRIVATE SLUICE_VERSION="${PROJECT_VERSION}")
target_link_libraries(sluice-program PRIVATE sluice::sluice Boost::url CLI11::CLI11 fmt::fmt)
install(TARGETS sluice-program)
add_custom_command(TARGET sluice-program POST_BUILD
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:sluice-program> -DVERSION=${PROJECT_VERSION} -DOUTPUT=sluice.1
            -P ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sluice.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

add_executable(sluice-ingester EXCLUDE_FROM_ALL examples/ingester.cpp)
target_link_libraries(sluice-ingester PRIVATE sluice::sluice)
