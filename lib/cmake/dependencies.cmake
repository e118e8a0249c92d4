# Read by the build and by the installed package alike.
find_package(Threads REQUIRED)
find_package(Boost 1.81 REQUIRED CONFIG COMPONENTS json url)
find_package(fmt REQUIRED CONFIG)
find_package(ICU REQUIRED QUIET COMPONENTS uc i18n)
find_package(PkgConfig REQUIRED)
if(NOT TARGET PkgConfig::sluice_codecs)
    pkg_check_modules(sluice_codecs REQUIRED IMPORTED_TARGET libpcre2-8 libisal libzstd)
endif()
