/* The `stpopts` section. */
#include "config/network/sections.h"

static bool parse_format(const char *text, void *format, struct sentence *why)
{
	if (point_code_format_parse(format, text))
		return true;
	sentence_add(why, "\"%.60s\" is not four widths that add up to 14, such as 3-8-3-0", text);
	return false;
}

static const struct value_type format_type = { "four widths", parse_format };

/* clang-format off */
#define OWNER struct stpopts
const struct section stpopts_section = { .options = (const struct setting[]){
	{ ONE(defcc), DIGITS(1, 3),
	  .help = "The home country code. It is put before a national number to make the international one that "
		  "is looked up, and is what the NPP action `ccdef` supplies." },
	{ ONE(defndc), DIGITS(1, 5),
	  .help = "The default network destination code (area code). It is put between `defcc` and a subscriber "
		  "number to make the number international, and is what the NPP action `acdef` supplies." },
	{ ONE(npcfmti), CUSTOM(format_type), .fallback = "14-0-0-0",
	  .help = "How the point codes of `itun` and `itun_s` are written: the bits in each of four fields, with "
		  "0 for a field that is not used. With `3-8-3-0`, 14781 is read and shown as 7-55-5. A plain "
		  "number is always read too." },
	{ ONE(mtp_routed_sccp), BOOLEAN, .fallback = "off",
	  .help = "When on, the services also act on SCCP messages whose DPC is another node's. When off, such "
		  "messages are only routed on their DPC, unless a screening rule with the action `sccp` matches "
		  "them." },
	{ ONE(route_test_ms), INTEGER(50, 600000), .fallback = "30000",
	  .help = "Milliseconds between the tests of a prohibited or restricted route. The adjacent node is "
		  "asked with a DAUD in M3UA, and with a route-set test in M2PA." },
	{ ONE(rerouting_ms), INTEGER(0, 2000), .fallback = "500",
	  .help = "Q.704's timers T3 and T6: milliseconds for which traffic waits before it leaves a working "
		  "route for a better one, so that it cannot overtake what is still on its way. With 0 it moves "
		  "at once." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */
