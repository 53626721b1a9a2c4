#include "tests/fuzz/fuzz.h"

#include "lookup/memory.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

static const struct {
	const char *name;
	fuzz_target *run;
} targets[] = { { "sctp", fuzz_sctp },	     { "verify", fuzz_verify },
		{ "m3ua", fuzz_m3ua },	     { "m2pa", fuzz_m2pa },
		{ "sccp", fuzz_sccp },	     { "tcap", fuzz_tcap },
		{ "capture", fuzz_capture }, { "csv", fuzz_csv },
		{ "pdbi", fuzz_pdbi },	     { "api", fuzz_api },
		{ "config", fuzz_config },   { "migration", fuzz_migration } };

static fuzz_target *chosen;

void fuzz_fail(const char *file, int line, const char *condition)
{
	/* The node logs on standard error, which scripts/fuzz closes. */
	printf("%s:%d: it does not hold that %s\n", file, line, condition);
	fflush(stdout);
	abort();
}

struct bytes take_bytes(struct bytes *in, size_t len)
{
	struct bytes taken = bytes_slice(*in, 0, MIN_OF(len, in->len));

	*in = bytes_skip(*in, taken.len);
	return taken;
}

uint32_t take_number(struct bytes *in, size_t size)
{
	struct bytes taken = take_bytes(in, size);

	return (uint32_t)load_le(taken.data, taken.len);
}

struct bytes exact_bytes(struct bytes bytes)
{
	return (struct bytes){ must_copy(bytes.data, bytes.len), bytes.len };
}

char *exact_text(struct bytes bytes)
{
	return must_succeed(strndup((const char *)bytes.data, bytes.len));
}

const char *as_file(struct bytes bytes)
{
	static char path[32];
	static int fd = -1;

	if (fd < 0)
		fd = memfd_create("input", 0);
	REQUIRE(ftruncate(fd, 0) == 0 &&
		pwrite(fd, bytes.data, bytes.len, 0) == (ssize_t)bytes.len);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	return path;
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
	const char *name = getenv("SIGPORT_FUZZ");

	(void)argc;
	(void)argv;
	prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0); /* each small RTDB would clear megabytes */
	for (size_t i = 0; name && i < ARRAY_SIZE(targets); i++)
		if (strcmp(name, targets[i].name) == 0)
			chosen = targets[i].run;
	if (chosen)
		return 0;
	fputs("SIGPORT_FUZZ must name a target; see scripts/fuzz\n", stderr);
	exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	chosen(size ? (struct bytes){ data, size } : NO_BYTES);
	return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
	size_t len = chosen == fuzz_tcap && seed % 4 ? mutate_tcap(data, size, most, seed) : 0;

	return len ? len : LLVMFuzzerMutate(data, size, most);
}
