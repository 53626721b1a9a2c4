#include "control/diagnosis/capture/captured_domain.h"

#include "codecs/ss7/mtp3_management.h"
#include "codecs/ss7/sccp.h"

/* No message comes from an alias. */
static bool knows(const struct config *config, struct point_code pc)
{
	const struct destination *destination = config_destination(config, pc);

	return destination && !destination->alias_of;
}

static bool is_sound_sccp(const struct msu *msu)
{
	struct sccp sccp;

	return msu->si == SI_SCCP && sccp_parse(&sccp, msu->domain, msu->data) == SCCP_PARSED;
}

static bool is_routing_test(const struct msu *msu)
{
	struct mtp3_management test;

	return msu->si == SI_TEST && mtp3_management_parse(&test, msu) &&
	       bytes_equal(test.pattern, JAPANESE_TEST_PATTERN) &&
	       (test.heading == HEADING_SRT || test.heading == HEADING_SRA);
}

bool captured_is_japanese(const struct config *config, const struct captured *captured,
			  enum domain domain)
{
	struct msu japanese;
	struct msu here;

	if (domain == DOMAIN_ITUN16 || !captured_parse(captured, DOMAIN_ITUN16, &japanese))
		return false;
	if (!captured_parse(captured, domain, &here))
		return captured->m3ua || is_sound_sccp(&japanese);
	if (is_sound_sccp(&here))
		return false;
	if (knows(config, msu_opc(&here)))
		return !captured->m3ua && is_sound_sccp(&japanese);
	return is_sound_sccp(&japanese) || is_routing_test(&japanese) ||
	       (japanese.opc <= domain_max_point_code(domain) &&
		knows(config, (struct point_code){ japanese.opc, domain }) &&
		knows(config, (struct point_code){ japanese.dpc, domain }));
}

int domain_knowing_origin(const struct config *config, const struct captured *captured,
			  bool or_alias)
{
	int found = -1;
	struct msu msu;

	for (int domain = 0; domain < DOMAIN_COUNT; domain++) {
		if (!captured_parse(captured, domain, &msu) ||
		    !(or_alias ? config_destination(config, msu_opc(&msu)) != NULL
			       : knows(config, msu_opc(&msu))))
			continue;
		if (msu.ni == domain_network_indicator(domain))
			return domain;
		found = found < 0 ? domain : found;
	}
	return found;
}

static bool is_to_known_node(const struct config *config, const struct msu *msu)
{
	return config_destination(config, msu_dpc(msu)) &&
	       (msu->si != SI_SCCP || is_sound_sccp(msu));
}

/* `here` is how it reads in the domain in which it is played, or NULL if it cannot be read there.
 */
static bool reads_better(const struct config *config, const struct captured *captured,
			 const struct msu *there, const struct msu *here)
{
	if (!here)
		return captured->m3ua || is_sound_sccp(there);
	if (domain_bits(there->domain) == domain_bits(here->domain))
		return false;
	/* M3UA's point codes read alike in all domains, but 24-bit networks do not begin with 0. */
	if (captured->m3ua)
		return domain_bits(there->domain) < domain_bits(here->domain);
	if (there->si == SI_SCCP)
		return is_sound_sccp(there) && !is_sound_sccp(here);
	return knows(config, (struct point_code){ there->opc, here->domain }) &&
	       knows(config, (struct point_code){ there->dpc, here->domain });
}

static void tally(struct label_tally *tally, const struct captured *captured, const struct msu *msu)
{
	if (!tally->count++)
		*tally = (struct label_tally){ 1, captured->frame, msu_opc(msu), msu_dpc(msu) };
}

void domain_survey_add(struct domain_survey *survey, const struct config *config,
		       const struct captured *captured, int domain)
{
	struct msu there;
	struct msu here;
	bool is_read = domain >= 0 && captured_parse(captured, domain, &here);
	bool is_familiar = is_read && is_to_known_node(config, &here);
	bool is_international = captured_parse(captured, DOMAIN_ITUI, &there) &&
				there.ni == domain_network_indicator(DOMAIN_ITUI);
	const enum domain widths[] = { is_international ? DOMAIN_ITUI : DOMAIN_ITUN, DOMAIN_ANSI,
				       DOMAIN_ITUN24 };

	/* The lowest bits of a wider label may be a known DPC, so that alone proves little. */
	if (is_familiar && (captured->m3ua || here.si == SI_SCCP)) {
		survey->familiar++;
		return;
	}
	if (domain >= 0 && captured_is_japanese(config, captured, domain))
		return;
	for (enum domain other = 0; other < DOMAIN_COUNT && !is_familiar; other++) {
		if (captured_parse(captured, other, &there) && is_to_known_node(config, &there)) {
			tally(&survey->fitting[other], captured, &there);
			return;
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		if (captured_parse(captured, widths[i], &there) &&
		    reads_better(config, captured, &there, is_read ? &here : NULL)) {
			tally(&survey->fitting[widths[i]], captured, &there);
			return;
		}
	}
	if (is_familiar)
		survey->familiar++;
	else if (is_read)
		tally(&survey->strange, captured, &here);
	else
		survey->unreadable++;
}
