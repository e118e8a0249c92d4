# pip cannot install system packages, and CMake would name only the first that it misses.
execute_process(
    COMMAND bash -c [[source .ci/packages.sh && list_missing g++ 'pkgconf|pkg-config' "${linked_libraries[@]}" "${header_libraries[@]}"]]
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} OUTPUT_VARIABLE missing ERROR_QUIET)
if(missing)
    message(WARNING "Building Sluice needs these system packages, which seem to be missing:\n${missing}"
                    "On Debian, `./dev build` in a clone installs them. See docs/install.md.")
endif()
