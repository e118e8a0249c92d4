include(../lib/cmake/dependencies.cmake)
find_package(benchmark REQUIRED CONFIG)
find_package(simdjson REQUIRED CONFIG)
find_package(RapidJSON REQUIRED CONFIG)

add_executable(sluice-baseline baseline.cpp)
target_link_libraries(sluice-baseline PRIVATE simdjson::simdjson Boost::json)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    target_compile_definitions(sluice-baseline PRIVATE RAPIDJSON_SSE42)
    target_compile_options(sluice-baseline PRIVATE -msse4.2)
endif()

add_executable(sluice-integers integers.cpp)

add_executable(sluice-clients clients.cpp)
target_link_libraries(sluice-clients PRIVATE Boost::headers Threads::Threads)

add_executable(sluice-micro micro.cpp)
target_link_libraries(sluice-micro PRIVATE sluice-internals benchmark::benchmark)

add_executable(sluice-with-kernel kernel_choice.cpp $<TARGET_OBJECTS:sluice-program>)
target_link_libraries(sluice-with-kernel PRIVATE sluice-internals sluice-requests)
add_dependencies(sluice-with-kernel sluice-program)

add_custom_target(sluice-bench)
add_dependencies(sluice-bench sluice-baseline sluice-integers sluice-clients sluice-micro sluice-with-kernel)
