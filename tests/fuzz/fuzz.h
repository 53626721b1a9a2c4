/* The fuzz targets. All are in one program, and SIGPORT_FUZZ names the one that runs. */
#pragma once

#include "codecs/bytes.h"

#include <stdio.h>
#include <stdlib.h>

/* What must hold whatever the input is. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* These take from the front of the input, and give zeros or less when it has run out. */
uint32_t take_number(struct bytes *in, size_t size);
struct bytes take_bytes(struct bytes *in, size_t len);

/* In an allocation of just that size, so that a read past it is seen. Release it with free(). */
struct bytes exact_bytes(struct bytes bytes);
char *exact_text(struct bytes bytes);

/* The path of a file in memory that holds these bytes, until the next call. */
const char *as_file(struct bytes bytes);

typedef void fuzz_target(struct bytes in);

fuzz_target fuzz_sctp, fuzz_m3ua, fuzz_m2pa, fuzz_sccp, fuzz_tcap, fuzz_verify;
fuzz_target fuzz_capture, fuzz_csv, fuzz_config, fuzz_pdbi, fuzz_api, fuzz_migration;

/* Part of fuzz_tcap(): outlines the message, and reads each MAP field of each component. */
void check_outline(struct bytes data);

/* Changes one element of the input of fuzz_tcap(), and repairs the lengths. 0 if it cannot. */
size_t mutate_tcap(uint8_t *data, size_t size, size_t most, uint64_t seed);

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
