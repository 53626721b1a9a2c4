/* The signalling link test (Q.707 2.2). Japan has the routing test of JT-Q707 in its place. */
#include "dataplane/links/m2pa/m2pa_link.h"

/* Q.707's T1, and how often a test is tried. */
#define TEST_WAIT SECONDS(4)
#define TEST_ATTEMPTS 2

static bool is_japanese(const struct link *link)
{
	return link->linkset->config->domain == DOMAIN_ITUN16;
}

static enum heading question(const struct link *link)
{
	return is_japanese(link) ? HEADING_SRT : HEADING_SLTM;
}

static enum heading answer(const struct link *link)
{
	return is_japanese(link) ? HEADING_SRA : HEADING_SLTA;
}

static struct bytes test_pattern(const struct link *link)
{
	return (struct bytes){ link->m2pa.pattern, is_japanese(link) ? JAPANESE_TEST_PATTERN.len
								     : sizeof(link->m2pa.pattern) };
}

static void send_test(struct link *link)
{
	store_be32(link->m2pa.pattern, (uint32_t)link_now(link));
	if (is_japanese(link))
		memcpy(link->m2pa.pattern, JAPANESE_TEST_PATTERN.data, JAPANESE_TEST_PATTERN.len);
	link->m2pa.tests_unanswered++;
	link->m2pa.test_due = link_now(link) + TEST_WAIT;
	mtp3_send(link, link->linkset->config->point_code.value,
		  &(struct mtp3_management){ test_pattern(link), .heading = question(link),
					     .slc = link->config->slc, .test = true });
}

void link_test_start(struct link *link)
{
	link->m2pa.tests_unanswered = 0;
	send_test(link);
}

static void note_first(struct link *link, bool *passed)
{
	if (*passed)
		return;
	*passed = true;
	restart_link_improved(link);
}

void link_test_receive(struct link *link, const struct msu *msu, struct mtp3_management *test)
{
	const struct linkset_config *config = link->linkset->config;

	/* A routing test may come from any node. */
	if (is_japanese(link) && test->heading == HEADING_SRT &&
	    msu->opc != config->point_code.value) {
		test->heading = HEADING_SRA;
		mtp3_send(link, msu->opc, test);
	} else if (test->slc != link->config->slc) {
		link_report(link, REASON_LINK_TEST_FAILED, "the peer's link code is", test->slc);
	} else if (msu->opc != config->point_code.value) {
		link_report(link, REASON_LINK_TEST_FAILED, "the peer's point code is", msu->opc);
	} else if (msu->dpc != config->local_point_code.value) {
		link_report(link, REASON_LINK_TEST_FAILED, "the peer knows this node as", msu->dpc);
	} else if (test->heading == question(link)) {
		test->heading = answer(link);
		mtp3_send(link, msu->opc, test);
		note_first(link, &link->m2pa.tested_by_peer);
	} else if (test->heading == answer(link) &&
		   bytes_equal(test->pattern, test_pattern(link))) {
		link->m2pa.tests_unanswered = 0;
		link->m2pa.test_due = link_now(link) + MILLISECONDS(config->m2pa.link_test_ms);
		note_first(link, &link->m2pa.tested);
	}
}

void link_test_tick(struct link *link)
{
	if (link->transport->paused || link->m2pa.outage ||
	    !expired(link->m2pa.test_due, link_now(link)))
		return;
	if (link->m2pa.tests_unanswered < TEST_ATTEMPTS)
		send_test(link);
	else
		m2pa_fail(link, REASON_LINK_TEST_FAILED);
}
