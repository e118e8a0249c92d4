# One .deb holds the program and the static library. `./dev package` adds its recommendations.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The Sluice project")
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The sluice program, and the C++ library with its headers and CMake package.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)

# The tarball's program: the same objects, with every library but glibc linked in.
# `./dev package` builds the archives that the system lacks.
set(archives boost_json boost_container fmt icui18n icuuc icudata bz2 ${sluice_codecs_LIBRARIES})
list(TRANSFORM archives REPLACE ".+" "-l:lib\\0.a")
add_executable(sluice-standalone EXCLUDE_FROM_ALL $<TARGET_OBJECTS:sluice-program>)
set_target_properties(sluice-standalone PROPERTIES LINKER_LANGUAGE CXX)
add_dependencies(sluice-standalone sluice-program)
target_link_libraries(sluice-standalone PRIVATE $<TARGET_FILE:sluice-requests> $<TARGET_FILE:sluice> ${archives} -pthread)
target_link_options(sluice-standalone PRIVATE
    -L${PROJECT_BINARY_DIR}/archives -static-libstdc++ -static-libgcc -s LINKER:--gc-sections,-z,noexecstack)
