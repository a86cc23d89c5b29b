AC_INIT([Camber], [1.1.0], [], [camber])
AC_CONFIG_SRCDIR([kernel/main.c])
AC_CONFIG_AUX_DIR([.autotools])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-g -O2}"
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([KERNEL], [lua5.4 libpcre2-8])
PKG_CHECK_MODULES([INIH], [inih])
AC_SEARCH_LIBS([dlopen], [dl])

dnl CAMBER_OPTIONAL(name, header, library, function, Debian package): a folder that lists the name in its
dnl file `needs` is built only with that library.
AC_DEFUN([CAMBER_OPTIONAL], [
  AC_CHECK_HEADER([$2], [AC_CHECK_LIB([$3], [$4], [have_$1=yes], [], [-lm])])
  AM_CONDITIONAL([HAVE_$1], [test "$have_$1" = yes])
  AS_IF([test "$have_$1" = yes], [OPTIONAL_LIBS="$OPTIONAL_LIBS -l$3"], [missing="$missing $1:$5"])
])
CAMBER_OPTIONAL([bz2], [bzlib.h], [bz2], [BZ2_bzDecompress], [libbz2-dev])
CAMBER_OPTIONAL([ddsc], [dds/dds.h], [ddsc], [dds_create_topic_sertype], [cyclonedds-dev])
CAMBER_OPTIONAL([expat], [expat.h], [expat], [XML_ParserCreate], [libexpat1-dev])
CAMBER_OPTIONAL([jansson], [jansson.h], [jansson], [json_loads], [libjansson-dev])
CAMBER_OPTIONAL([ldl], [suitesparse/ldl.h], [ldl], [ldl_numeric], [libsuitesparse-dev])
CAMBER_OPTIONAL([amd], [suitesparse/amd.h], [amd], [amd_order], [libsuitesparse-dev])
CAMBER_OPTIONAL([lz4], [lz4frame.h], [lz4], [LZ4F_decompress], [liblz4-dev])
CAMBER_OPTIONAL([nlopt], [nlopt.h], [nlopt], [nlopt_create], [libnlopt-dev])
CAMBER_OPTIONAL([readosm], [readosm.h], [readosm], [readosm_open], [libreadosm-dev])
CAMBER_OPTIONAL([spng], [spng.h], [spng], [spng_ctx_new], [libspng-dev])
CAMBER_OPTIONAL([sqlite3], [sqlite3.h], [sqlite3], [sqlite3_open_v2], [libsqlite3-dev])
CAMBER_OPTIONAL([turbojpeg], [turbojpeg.h], [turbojpeg], [tjInitCompress], [libturbojpeg0-dev])
CAMBER_OPTIONAL([xgboost], [xgboost/c_api.h], [xgboost], [XGBoosterCreate], [libxgboost-dev])
CAMBER_OPTIONAL([yaml], [yaml.h], [yaml], [yaml_parser_parse], [libyaml-dev])
CAMBER_OPTIONAL([zlib], [zlib.h], [z], [crc32], [zlib1g-dev])
CAMBER_OPTIONAL([zstd], [zstd.h], [zstd], [ZSTD_compress], [libzstd-dev])

dnl Without XNNPACK nothing is off, but networks run on Camber's own loops. Its later releases changed this function.
AC_CACHE_CHECK([for XNNPACK], [camber_cv_xnnpack], [AC_COMPILE_IFELSE(
  [AC_LANG_PROGRAM([#include <xnnpack.h>], [xnn_setup_convolution2d_nhwc_f32(0, 1, 1, 1, 0, 0, 0);])],
  [camber_cv_xnnpack=yes], [camber_cv_xnnpack=no])])
AS_IF([test "$camber_cv_xnnpack" = yes], [AC_DEFINE([HAVE_XNNPACK]) OPTIONAL_LIBS="$OPTIONAL_LIBS -lXNNPACK"])
AC_SUBST([OPTIONAL_LIBS])

PKG_CHECK_MODULES([CHECK], [check], [], [AC_MSG_WARN([Check is missing, so `make check' will not build])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [AC_SUBST([SANITIZERS], ["-fsanitize=address,undefined -fno-sanitize-recover=all"])])

AC_CONFIG_FILES([Makefile lib/pkgconfig/camber.pc:sdk/camber.pc.in])
AC_OUTPUT

AS_IF([test "$camber_cv_xnnpack" = no],
  [AC_MSG_WARN([without libxnnpack-dev as of Debian 12, and libpthreadpool-dev, networks run on Camber's own loops])])
for entry in $missing; do
  off=$(cd "$srcdir" && grep -lw "${entry%:*}" plugins/*/*/needs | sed 's|plugins/||; s|/needs||; s|/|.|' | xargs)
  package=$(echo "$entry" | cut -d: -f2)
  AS_IF([test -n "$off"], [AC_MSG_WARN([without $package, these plugins are off: $off])])
done
