# One .deb holds the program and the static library. Only those who link the library need the -dev packages.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The Sluice project")
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The sluice program, and the C++ library with its headers and CMake package.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libboost-json1.81-dev, libboost-url1.81-dev, libfmt-dev, libicu-dev, \
libisal-dev, libpcre2-dev, libzstd-dev, libbz2-dev, liblzma-dev, liblz4-dev, libyaml-dev, pkg-config")
include(CPack)
