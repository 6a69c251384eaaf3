# The sources of a self-contained build: name, address and SHA-256. Each is downloaded when it is first needed,
# unless STEPSTORE_SOURCES has a folder of that name.
set(github https://github.com)
stepstore_pin(sqlite https://www.sqlite.org/2022/sqlite-autoconf-3400100.tar.gz
  2c5dea207fa508d765af1ef620b637dcb06572afa6f01f0815bd5bbf864b33d9)
stepstore_pin(sqlitecpp ${github}/SRombauts/SQLiteCpp/archive/refs/tags/3.2.1.tar.gz
  70c67d5680c47460f82a7abf8e6b0329bf2fb10795a982a6d8abc06adb42d693)
stepstore_pin(fmt ${github}/fmtlib/fmt/archive/refs/tags/9.1.0.tar.gz
  5dea48d1fcddc3ec571ce2058e13910a0d4a6bab4cc09a809d8b1dd1c88ae6f2)
stepstore_pin(zstd ${github}/facebook/zstd/releases/download/v1.5.4/zstd-1.5.4.tar.gz
  0f470992aedad543126d06efab344dc5f3e171893810455787d38347343a4424)
stepstore_pin(sodium ${github}/jedisct1/libsodium/archive/refs/tags/1.0.18.tar.gz
  d59323c6b712a1519a5daf710b68f5e7fde57040845ffec53850911f10a5d4f4)
stepstore_pin(utf8proc ${github}/JuliaStrings/utf8proc/archive/refs/tags/v2.8.0.tar.gz
  a0a60a79fe6f6d54e7d411facbfcc867a6e198608f2cd992490e46f04b1bcecc)
stepstore_pin(geographiclib
  https://downloads.sourceforge.net/project/geographiclib/distrib-C++/GeographicLib-2.1.2.tar.gz
  b062b472dae3d371b3005f4ea2fc59af687b8ea76eb23df732ec11c500fba959)
stepstore_pin(boost https://archives.boost.io/release/1.74.0/source/boost_1_74_0.tar.bz2
  83bfc1507731a0906e387fc28b7ef5417d591429e51e788417fe9ff025e116b1)
stepstore_pin(pegtl ${github}/taocpp/PEGTL/archive/3.2.7.tar.gz
  d6cd113d8bd14e98bcbe7b7f8fc1e1e33448dc359e8cd4cca30e034ec2f0642d)
stepstore_pin(fast_float ${github}/fastfloat/fast_float/archive/refs/tags/v3.9.0.tar.gz
  a10443e13748291709b422b2da49fc6753a1a43bf24205d4600595dfe3d811bb)

stepstore_pin(zlib ${github}/madler/zlib/releases/download/v1.2.13/zlib-1.2.13.tar.gz
  b3a24de97a8fdbc835b9833169501030b8977031bcb54b3b3ac13740f846ab30)
stepstore_pin(libzip https://libzip.org/download/libzip-1.7.3.tar.xz
  a60473ffdb7b4260c08bfa19c2ccea0438edac11193c3afbbb1f17fbcf6c6132)
stepstore_pin(expat ${github}/libexpat/libexpat/archive/refs/tags/R_2_5_0.tar.gz
  ab00ee05c7067fd10a35c5d2a4922ebba746ddd50ff83b79c828da17bbdf1757)
stepstore_pin(uchardet https://www.freedesktop.org/software/uchardet/releases/uchardet-0.0.7.tar.xz
  3fc79408ae1d84b406922fa9319ce005631c95ca0f34b205fad867e8b30e45b1)

stepstore_pin(catch2 ${github}/catchorg/Catch2/archive/refs/tags/v2.13.10.tar.gz
  d54a712b7b1d7708bc7a819a8e6e47b2fde9536f487b89ccbca295072a7d9943)
