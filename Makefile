# make builds build/monocor and build/libmonocor.a. It installs nothing.
BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wno-format-nonliteral -Wno-psabi
INCLUDES = -D_GNU_SOURCE -Iinclude -Isrc -isystem /usr/include/suitesparse
COMPILE = $(CC) -std=c11 -fopenmp -fPIC -ffp-contract=fast $(WARNINGS) $(INCLUDES) $(CFLAGS) -MMD -MP
LIBS = -lsundials_ida -lsundials_kinsol -lklu -lcholmod -lumfpack -lopenblas -lexoIIv2c -lyaml \
	-ldl -lm

SOURCES = $(filter-out src/cli/%,$(wildcard src/*/*.c))
OBJECTS = $(SOURCES:%.c=$(BUILD)/%.o)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
