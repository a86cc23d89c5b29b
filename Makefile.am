# The lists of files are in .sources.am, which scripts/build/list-sources.sh makes from the folders.

AM_MAKEFLAGS = --no-print-directory
AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir)/sdk/include -iquote $(top_srcdir) $(KERNEL_CFLAGS) $(INIH_CFLAGS)

# Without fused multiply-adds, results are the same on every processor.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wshadow $(WERROR) -fPIC -fvisibility=hidden -pthread \
	-ffp-contract=off -fno-math-errno -fno-trapping-math -ftree-vectorize $(SANITIZERS)
AM_LDFLAGS = -Wl,--as-needed

TOOLKIT = libcamber.a $(OPTIONAL_LIBS) $(INIH_LIBS) -lm
PLUGIN_LINK_FLAGS = $(AM_LDFLAGS) -shared -Wl,-Bsymbolic -Wl,-z,defs

bin_PROGRAMS = camber
nodist_camber_SOURCES = kernel/embedded.c
camber_LDADD = libcamber.a $(KERNEL_LIBS) $(INIH_LIBS) -lm

toolkit_LIBRARIES = libcamber.a
ARFLAGS = cr

# The program and camber.pc find these by their own place, so they do not follow --libdir and --datadir.
toolkitdir = $(prefix)/lib
plugindir = $(prefix)/lib/camber
pkgconfigdir = $(prefix)/lib/pkgconfig
sdkdir = $(prefix)/include/camber
messagesdir = $(prefix)/include/camber/msg
shareddir = $(prefix)/share/camber
completiondir = $(datadir)/bash-completion/completions

pkgconfig_DATA = lib/pkgconfig/camber.pc
dist_man1_MANS = docs/camber.1

EXTRA_DIST = autogen.sh LICENSE .ci/run .clang-format .clang-tidy .luacheckrc

include $(srcdir)/.sources.am

# A build folder is laid out like an installation.
all-local:
	@$(MKDIR_P) lib/camber share/camber
	@for name in configs scripts sdk; do \
		test -e share/camber/$$name || $(LN_S) "$(abs_top_srcdir)/$$name" share/camber/$$name; done
	@test -e include || $(LN_S) "$(abs_top_srcdir)/sdk/include" include
	@test -h lib/libcamber.a || $(LN_S) ../libcamber.a lib/libcamber.a

clean-local:
	rm -rf share npm include lib/libcamber.a fuzz releases

install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/scripts/build/completion.bash "$(DESTDIR)$(completiondir)/camber"

uninstall-local:
	rm -f "$(DESTDIR)$(completiondir)/camber"

uninstall-hook:
	-find "$(DESTDIR)$(plugindir)" "$(DESTDIR)$(sdkdir)" "$(DESTDIR)$(shareddir)" "$(DESTDIR)$(docdir)" \
		-type d -empty -delete

check-local: all
	$(srcdir)/tests/run.sh "$(abs_builddir)" $(TEST_RUNNERS)

bench: all $(check_PROGRAMS)
	./camber script $(srcdir)/tests/bench/run.lua $(ONLY)

fuzz: all
	$(srcdir)/tests/fuzz/run.sh "$(abs_builddir)" $(SECONDS_EACH)

.PHONY: bench fuzz
