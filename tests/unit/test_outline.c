/* The messages are written out from Q.773 4.2 and T1.114.3. */
#include "codecs/tcap/ansi_tcap.h"
#include "codecs/tcap/outline.h"

#include <criterion/criterion.h>

#define BEGIN(length) 0x62, (length) + 5, 0x48, 1, 7, 0x6c, length
#define INVOKE(opcode) 0xa1, 6, 2, 1, 1, 2, 1, opcode

static uint32_t last_code(struct bytes in)
{
	struct tcap_outline outline;

	tcap_outline(&outline, in);
	cr_assert_eq(outline.is_sound, outline.components[0].code != OPERATION_UNDECODABLE);
	return outline.components[outline.count - 1].code;
}

Test(outline, every_way_of_writing_an_operation_gives_its_code)
{
	cr_expect_eq(last_code(BYTES(BEGIN(16), INVOKE(45), INVOKE(71))), 71);
	cr_expect_eq(last_code(BYTES(BEGIN(9), 0xa1, 7, 2, 1, 1, 2, 2, 0, 71)), 71);
	cr_expect_eq(last_code(BYTES(BEGIN(11), 0xa1, 9, 2, 1, 1, 0x80, 1, 0, 2, 1, 71)), 71);
	cr_expect_eq(last_code(BYTES(BEGIN(10), 0xa2, 8, 2, 1, 1, 0x30, 3, 2, 1, 71)), 71);
	cr_expect_eq(last_code(BYTES(BEGIN(8), INVOKE(71), 0, 0)), 71);
	cr_expect_eq(last_code(BYTES(0x62, 0x80, 0x48, 1, 7, 0x6c, 0x80, 0xa1, 0x80, 2, 1, 1, 2, 1,
				     71, 0, 0, 0, 0, 0, 0)),
		     71);
	cr_expect_eq(last_code(BYTES(BEGIN(8), INVOKE(0xfe))), 254);
}

Test(outline, some_name_no_local_operation)
{
	cr_expect_eq(last_code(BYTES(0x62, 3, 0x48, 1, 7)), OPERATION_NONE);
	cr_expect_eq(last_code(BYTES(0x67, 6, 0x49, 1, 7, 0x4a, 1, 1)), OPERATION_NONE);
	cr_expect_eq(last_code(BYTES(BEGIN(8), 0xa3, 6, 2, 1, 1, 2, 1, 71)), OPERATION_NONE);
	cr_expect_eq(last_code(BYTES(BEGIN(9), 0xa1, 7, 2, 1, 1, 6, 2, 4, 71)), OPERATION_GLOBAL);
	cr_expect_eq(last_code(BYTES(BEGIN(9), 0xa1, 7, 2, 1, 1, 2, 2, 1, 71)), OPERATION_GLOBAL);
}

Test(outline, what_could_be_read_in_two_ways_is_undecodable)
{
	const struct bytes messages[] = {
		BYTES(0x62, 23, 0x48, 1, 7, 0x6c, 8, INVOKE(45), 0x6c, 8, INVOKE(71)),
		BYTES(BEGIN(8), INVOKE(45), BEGIN(8), INVOKE(71)),
		BYTES(BEGIN(16), INVOKE(45), 0xa5, 6, 2, 1, 1, 2, 1, 71),
		BYTES(BEGIN(13), 0xa1, 11, 2, 1, 1, 2, 1, 45, 0x30, 0, 2, 1, 71),
		BYTES(0x62, 13, 0x6c, 8, INVOKE(71), 0x48, 1, 7),
		BYTES(0x62, 10, 0x6c, 8, INVOKE(71)),
		BYTES(BEGIN(9), INVOKE(71)),
		NO_BYTES,
	};

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		cr_expect_eq(last_code(messages[i]), OPERATION_UNDECODABLE, "message %zu", i);
}

Test(outline, ansi_has_its_ids_in_one_field)
{
	struct bytes conversation = BYTES(0xe5, 21, 0xc7, 8, 1, 2, 3, 4, 5, 6, 7, 8, 0xe8, 9, 0xed,
					  7, 0xcf, 1, 1, 0xd0, 2, 0x83, 1);
	struct tcap_outline outline;

	tcap_outline(&outline, conversation);
	cr_expect(bytes_equal(outline.tcap.otid, BYTES(1, 2, 3, 4)));
	cr_expect(bytes_equal(outline.tcap.dtid, BYTES(5, 6, 7, 8)));
	cr_expect_eq(outline.components[0].code, OPERATION_ANSI | 0x0301);
}
