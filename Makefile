# make            builds build/monocor and the library; it installs nothing
# make install    copies them and the manual into DESTDIR/PREFIX; make uninstall removes them
# make deb        packs the same as a Debian package, in build/
# make test       runs the unit tests (make test-unit), then the command-line tests (make test-cli)
# make sanitize   does the same in build/sanitize, under ASan and UBSan
# make verify     checks the cases in verify/ against their expected results, but for the slow
#                 ones in verify/long/, which make verify-long checks
# make fuzz       runs each of FUZZ_TARGETS for FUZZ_SECONDS under libFuzzer, ASan and UBSan
# make keys       writes docs/reference/keys.md from the tables of keys
# make lint       checks the sources; make format lays them out
# BUILD=DIR builds in another folder, and WERROR=1 makes warnings errors. PETSC=no leaves out PETSc
# and MPI, which are otherwise used if pkg-config finds them.
BUILD ?= build
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
PYTHON ?= /usr/bin/python3
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))

VERSION := $(shell sed -n 's/.*define MC_VERSION "\(.*\)"/\1/p' include/monocor/monocor.h)
LANGUAGE = -std=c11 -fopenmp -D_GNU_SOURCE -Iinclude -Isrc -isystem /usr/include/suitesparse \
	-isystem /usr/include/libxml2 $(CPPFLAGS)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wno-format-nonliteral -Wno-psabi $(if $(WERROR),-Werror)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -fPIC -fno-semantic-interposition -ffp-contract=fast \
	$(CFLAGS) -MMD -MP
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)
LIBS = -lsundials_ida -lsundials_kinsol -lklu -lcholmod -lumfpack -lopenblas -lexoIIv2c -lyaml \
	-lxml2 -lz -ldl -lm
SANITIZERS = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

PKG_CONFIG ?= pkg-config
PLUGIN_FLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I petsc mpi 2>/dev/null))
PLUGIN_LIBS = $(shell $(PKG_CONFIG) --libs petsc mpi) -lmetis
ifndef PETSC
PETSC := $(shell $(CC) $(CPPFLAGS) $(PLUGIN_FLAGS) -M -include petscversion.h -include mpi.h \
	-include metis.h -xc /dev/null >/dev/null 2>&1 && echo yes || echo no)
endif
PLUGIN = $(if $(filter yes,$(PETSC)),$(BUILD)/plugin.so)

SOURCES := $(sort $(shell find src -name '*.[ch]'))
C_FILES = $(SOURCES) $(wildcard include/*/*.h tests/*/*.[ch] scripts/*/*.c docs/*.c)
SAMPLES = $(filter-out meshes/arostica.msh,$(wildcard meshes/*.* \
	$(foreach ending,yaml csv cellml,verify/*.$(ending) verify/*/*.$(ending))))
EMBEDDED = $(sort $(wildcard src/models/*/*.yaml $(addprefix src/report/*/*.,html css js)) $(SAMPLES) \
	src/expr/kernel/prelude.inc)
CLI_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/cli/*.c))
OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(filter-out src/cli/% src/plugin/% %.h,$(SOURCES))) \
	$(BUILD)/embedded_files.o $(BUILD)/plugin_image.o
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
FUZZERS = $(FUZZ_TARGETS:%=$(BUILD)/tests/fuzz/fuzz_%)
LIMITS = $(BUILD)/scripts/benchmarks/limits
FUZZ_DRIVER = $(BUILD)/tests/fuzz/replay.o

.PHONY: all install uninstall deb
.PHONY: test test-unit test-cli sanitize fuzz fuzz-search verify verify-long keys lint format clean
.DELETE_ON_ERROR:

all: $(BUILD)/monocor $(BUILD)/libmonocor.a $(BUILD)/libmonocor.so

$(BUILD)/monocor: $(CLI_OBJECTS) $(BUILD)/libmonocor.a
	$(LINK) $^ $(LIBS) -o $@

# One object in which only mc_* stays global, so that our names cannot clash with a user's.
$(BUILD)/libmonocor.a: $(OBJECTS)
	$(LD) -r -d $^ -o $(BUILD)/monocor.o
	$(OBJCOPY) --wildcard --keep-global-symbol='mc_*' $(BUILD)/monocor.o
	$(AR) rcs $@ $(BUILD)/monocor.o

$(BUILD)/libmonocor.so: $(BUILD)/libmonocor.a
	$(LINK) -shared -Wl,-soname,libmonocor.so.$(firstword $(subst ., ,$(VERSION))) \
		$(BUILD)/monocor.o $(LIBS) -o $@

$(BUILD)/%.o: %.c Makefile | $(BUILD)/found-build
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/embedded_files.o $(BUILD)/plugin_image.o: %.o: %.c Makefile
	$(COMPILE) -c $< -o $@

# A folder changes when a file is added to it or removed from it.
$(BUILD)/embedded_files.c: scripts/embed Makefile $(EMBEDDED) $(dir $(EMBEDDED)) | $(BUILD)/found-build
	@scripts/embed $(EMBEDDED) > $@

# The library carries this within itself, and loads it only when a run needs PETSc or MPI.
$(BUILD)/plugin.so: $(wildcard src/plugin/*.[ch]) src/base/plugin.h Makefile | $(BUILD)/found-build
	$(LINK) $(LANGUAGE) $(WARNINGS) $(PLUGIN_FLAGS) -shared -s -fPIC -fvisibility=hidden \
		$(filter %.c,$^) $(PLUGIN_LIBS) -o $@

$(BUILD)/plugin_image.c: $(PLUGIN) $(BUILD)/petsc-$(PETSC) Makefile
	@{ echo '#include "base/plugin.h"' && echo 'const unsigned char plugin_image[] = {' && \
	od -An -v -tu1 $(or $(PLUGIN),/dev/null) | sed 's/[0-9][0-9]*/&,/g' && \
	echo '0}; const size_t plugin_image_size = sizeof plugin_image - 1;'; } > $@

$(BUILD)/petsc-$(PETSC): | $(BUILD)/found-build
	@$(RM) $(BUILD)/petsc-* && touch $@

$(BUILD)/found-build $(BUILD)/found-test: $(BUILD)/found-%: scripts/packages.txt
	@CC='$(CC) $(LANGUAGE)' scripts/packages check $*
	@mkdir -p $(@D) && touch $@

# The same objects with every name visible, for the unit tests.
$(BUILD)/internals.a: $(OBJECTS)
	@$(RM) $@ && $(AR) qcs $@ $^

$(UNIT_TESTS:=.o): | $(BUILD)/found-test
$(UNIT_TESTS): %: %.o $(BUILD)/internals.a
	$(LINK) $^ -lcmocka $(LIBS) -o $@
$(BUILD)/tests/unit/test_planted: LIBS += -Wl,--wrap=physics_build

$(FUZZERS): %: %.o $(FUZZ_DRIVER) $(BUILD)/internals.a
	$(LINK) $^ $(LIBS) -o $@

$(LIMITS): %: %.o $(BUILD)/internals.a
	$(LINK) $^ $(LIBS) -o $@

INSTALLING = BUILD='$(BUILD)' VERSION=$(VERSION) LIBS='$(LIBS)' SAMPLES='$(SAMPLES)'

install: all
install uninstall:
	@$(INSTALLING) DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' LIBDIR='$(LIBDIR)' scripts/install $@

deb: all
	@$(INSTALLING) scripts/deb

test-unit test-cli verify verify-long: export MONOCOR_CACHE = $(abspath $(BUILD))/cache

test: test-unit
	@$(MAKE) --no-print-directory test-cli

test-unit: $(UNIT_TESTS) $(FUZZERS)
	@scripts/fuzz replay $(FUZZERS)
	@failed=; for program in $(UNIT_TESTS); do $$program || failed="$$failed $$program"; done; \
	test -z "$$failed" || { echo "failed:$$failed" >&2; exit 1; }

test-cli: all
	MONOCOR=$(abspath $(BUILD)/monocor) $(PYTHON) -m pytest -q -n auto tests/cli

# A sanitizer's own exit status, 1, is one that the program uses.
sanitize: export ASAN_OPTIONS = exitcode=99:allocator_may_return_null=1
sanitize: export UBSAN_OPTIONS = exitcode=99:print_stacktrace=1
sanitize:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZERS)' test

fuzz:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' FUZZ_DRIVER= \
		CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link -Wno-pass-failed' \
		LDFLAGS=-fsanitize=fuzzer fuzz-search

fuzz-search: $(FUZZERS)
	@scripts/fuzz search $(FUZZ_SECONDS) $^

verify: $(BUILD)/monocor
	$< verify $(filter-out verify/long/ verify/models/,$(sort $(wildcard verify/*.yaml verify/*/)))

meshes/arostica.msh: meshes/arostica.geo
	gmsh -v 2 -3 -bin $< -o $@

verify-long: $(BUILD)/monocor meshes/arostica.msh
	$< verify verify/long/

keys: $(BUILD)/tests/unit/test_key_reference
	$< --print > docs/reference/keys.md

lint:
	@C_FLAGS='$(LANGUAGE) $(PLUGIN_FLAGS)' scripts/lint $(C_FILES)

format:
	clang-format -i $(C_FILES)

clean:
	$(RM) -r $(BUILD)

-include $(wildcard $(patsubst %.o,%.d,$(OBJECTS) $(CLI_OBJECTS) $(UNIT_TESTS:=.o) $(FUZZERS:=.o) $(LIMITS).o))
