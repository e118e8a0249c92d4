include(../lib/cmake/dependencies.cmake)
find_package(CLI11 REQUIRED CONFIG)

file(GLOB sources CONFIGURE_DEPENDS settings/*.cpp validate/*.cpp serve/*.cpp)
add_executable(sluice-program main.cpp ${sources})
set_target_properties(sluice-program PROPERTIES OUTPUT_NAME sluice RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(sluice-program PRIVATE .)
target_compile_definitions(sluice-program PRIVATE SLUICE_VERSION="${PROJECT_VERSION}")
target_link_libraries(sluice-program PRIVATE sluice::sluice Boost::url CLI11::CLI11 fmt::fmt)
install(TARGETS sluice-program)
install(FILES sluice.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

add_executable(sluice-ingester EXCLUDE_FROM_ALL examples/ingester.cpp)
target_link_libraries(sluice-ingester PRIVATE sluice::sluice)
