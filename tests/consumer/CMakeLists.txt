# A project that uses Sluice. `./dev consumers` builds it outside the checkout, in both ways.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(SLUICE_GIT_URL)
    include(FetchContent)
    FetchContent_Declare(sluice GIT_REPOSITORY ${SLUICE_GIT_URL} GIT_TAG HEAD)
    FetchContent_MakeAvailable(sluice)
    if(TARGET sluice-program OR TARGET sluice-tests)
        message(FATAL_ERROR "A consumer must not have to build Sluice's program or tests")
    endif()
else()
    find_package(sluice 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE sluice::sluice)
