#include "dataplane/services/common/number.h"

#define PLAIN_NATURES (SNAI_INTL + 1)

/* The number on its way: what is left of the digits, and what is known of them. */
struct remainder {
	struct digits digits;
	enum snai nature; /* one of the plain three */
	uint8_t escaped;  /* the length of the escape code */
};

static enum snai plain_nature(enum snai snai)
{
	return snai >= SNAI_CCRNDN ? SNAI_INTL : snai % PLAIN_NATURES;
}

enum snai snai_of_nature(uint8_t isup_nai, bool with_home_rn)
{
	if (isup_nai == ISUP_NAI_INTERNATIONAL)
		return with_home_rn ? SNAI_RN_IN_EITHER_PLACE : SNAI_INTL;
	return (isup_nai == ISUP_NAI_SUBSCRIBER ? SNAI_SUB : SNAI_NATL) +
	       (with_home_rn ? PLAIN_NATURES : 0);
}

static bool remove_escape(struct remainder *rest, const struct digits *code, enum snai nature)
{
	if (!code || !code->len || !digits_start_with(rest->digits, *code))
		return false;
	*rest = (struct remainder){ digits_skip(rest->digits, code->len), nature, code->len };
	return true;
}

/* A national escape code may well be the first digit of a country code. */
static void remove_escapes(struct remainder *rest, const struct number_form *form)
{
	if (!remove_escape(rest, form->iec, SNAI_INTL) && rest->nature != SNAI_INTL)
		remove_escape(rest, form->nec, SNAI_NATL);
}

static void remove_home_rn(struct engine *engine, struct message *message,
			   struct conditioned_number *number, struct remainder *rest,
			   const struct number_form *form)
{
	bool after_cc = rest->nature == SNAI_INTL && (form->snai >= SNAI_CCRNDN || rest->escaped);
	unsigned at = after_cc ? home_country_code(engine->config, rest->digits).len : 0;
	const struct entity *home;

	if (!at && form->snai == SNAI_CCRNDN)
		return;
	home = rtdb_lookup_home(engine->rtdb, ENTITY_HOME_RN, digits_skip(rest->digits, at));
	if (!home)
		return;
	TRACE(message, "number", "{} is a home RN", home->id);
	number->home_rn = home->id;
	number->home_rn_at = (uint8_t)(rest->escaped + at);
	rest->digits = digits_cut(rest->digits, at, home->id.len);
	if (!number->home_rn_at)
		remove_escapes(rest, form);
}

static enum reason make_international(const struct config *config, struct digits *international,
				      const struct remainder *rest, enum snp snp)
{
	struct digits network = snp == SNP_E212 ? config->gsmopts.defmnc : config->stpopts.defndc;

	if (rest->nature == SNAI_INTL) {
		*international = rest->digits;
		return REASON_NONE;
	}
	*international = snp == SNP_E212 ? config->gsmopts.defmcc : config->stpopts.defcc;
	if (!international->len)
		return REASON_NO_DEFAULT_CC;
	if (rest->nature == SNAI_SUB && !network.len)
		return REASON_NO_DEFAULT_NC;
	if (rest->nature == SNAI_SUB)
		digits_append(international, network);
	return digits_append(international, rest->digits) ? REASON_NONE : REASON_NUMBER_LENGTH;
}

const struct mgt_conversion *mgt_conversion_of(const struct config *config, struct digits title)
{
	const struct mgt_conversion *best = NULL;

	LIST_EACH(entry, config->gsmopts.mgt2imsi)
		if (digits_start_with(title, entry->ccnc) &&
		    (!best || entry->ccnc.len > best->ccnc.len))
			best = entry;
	return best;
}

/* E.214 5.2, backward. */
static enum reason convert_to_imsi(const struct config *config, struct digits *digits)
{
	const struct mgt_conversion *best = mgt_conversion_of(config, *digits);
	struct digits rest;

	if (!best)
		return REASON_GFLEX_NO_CONVERSION;
	rest = digits_skip(*digits, best->ccnc.len);
	*digits = best->mccmnc;
	return digits_append(digits, rest) ? REASON_NONE : REASON_NUMBER_LENGTH;
}

static struct digits without_last(struct digits digits)
{
	return digits_first(digits, digits.len - 1U);
}

enum reason condition_number(struct engine *engine, struct message *message,
			     struct conditioned_number *number, struct digits digits,
			     const struct number_form *form)
{
	struct remainder rest = { without_stop_digit(digits), plain_nature(form->snai), 0 };
	enum reason problem;

	message_note_number(message, rest.digits);
	number->home_rn = number->international = NO_DIGITS;
	number->from_title = false;
	remove_escapes(&rest, form);
	if (form->snai >= PLAIN_NATURES)
		remove_home_rn(engine, message, number, &rest, form);
	if (form->last_digits && rest.digits.len > form->last_digits)
		rest.digits = digits_skip(rest.digits, rest.digits.len - form->last_digits);
	number->digits = rest.digits;
	number->escape_length = rest.escaped;
	problem = make_international(engine->config, &number->international, &rest, form->snp);
	if (!problem && form->snp == SNP_E214)
		problem = convert_to_imsi(engine->config, &number->international);
	if (problem)
		return problem;

	TRACE(message, "number", "{} is conditioned to {}", digits, number->international);
	if (number_length_valid(number->international))
		message_look_up(message, number->international);
	if (form->may_be_padded && rest.digits.len &&
	    number_length_valid(without_last(number->international)))
		message_look_up(message, without_last(number->international));
	message->keys_are_imsis = message->key_count && form->snp != SNP_E164;
	return message->key_count ? REASON_NONE : REASON_NUMBER_LENGTH;
}

/* Where the selector does not say, a title of another plan is taken for an international E.164 one.
 */
static void read_form(const struct message *message, struct number_form *form)
{
	const struct selector_config *selector = message->selector;
	const struct sccp_address *called = &message->sccp.called;
	bool has_plan = called->np == SCCP_NP_E164 || called->np == SCCP_NP_E212 ||
			called->np == SCCP_NP_E214;

	form->snp = selector ? selector->snp : SNP_FROM_MESSAGE;
	form->snai = selector ? selector->snai : SNAI_FROM_MESSAGE;
	if (form->snai == SNAI_FROM_MESSAGE) {
		bool known = has_plan || form->snp != SNP_FROM_MESSAGE || called->gti == 1;

		form->snai = known && called->nai == SCCP_NAI_NATIONAL	   ? SNAI_NATL
			     : known && called->nai == SCCP_NAI_SUBSCRIBER ? SNAI_SUB
									   : SNAI_INTL;
	}
	if (form->snp == SNP_FROM_MESSAGE && message->service == SERVICE_GFLEX)
		form->snp = called->np == SCCP_NP_E212	 ? SNP_E212
			    : called->np == SCCP_NP_E214 ? SNP_E214
							 : SNP_E164;
	else if (form->snp == SNP_FROM_MESSAGE)
		form->snp = SNP_E164;
}

enum reason condition_title(struct engine *engine, struct message *message,
			    struct conditioned_number *number, struct number_form form)
{
	const struct sccp_address *called = &message->sccp.called;
	struct digits digits = unpadded_title(called);
	enum reason problem;

	read_form(message, &form);
	form.may_be_padded = digits.len == called->digits.len && sccp_address_may_be_padded(called);
	if (form.may_be_padded && engine->config->sccpopts.dngtzerofill) {
		digits = without_last(digits);
		form.may_be_padded = false;
	}
	problem = condition_number(engine, message, number, digits, &form);
	number->from_title = true;
	return problem;
}

unsigned title_country_length(const struct config *config, const struct message *message,
			      const struct conditioned_number *number, struct digits title)
{
	unsigned escape = number->from_title ? number->escape_length : 0;
	unsigned cc = home_country_code(config, digits_skip(title, escape)).len;
	struct number_form form;
	bool international;

	read_form(message, &form);
	international = escape ? came_international(number) : plain_nature(form.snai) == SNAI_INTL;
	return cc && international && form.snp != SNP_E212 ? escape + cc : 0;
}

const struct subscriber *subscriber_of(const struct message *message,
				       struct conditioned_number *number)
{
	for (unsigned i = 0; i < message->key_count; i++) {
		if (!message->subscribers[i])
			continue;
		if (number_key_digits(message->keys[i]).len < number->international.len) {
			number->international = without_last(number->international);
			number->digits = without_last(number->digits);
		}
		return message->subscribers[i];
	}
	return NULL;
}

bool is_circular(struct engine *engine, const struct message *message,
		 const struct subscriber *subscriber, bool sent_as_ours)
{
	if (!sent_as_ours || !is_other_operators(engine->config, subscriber))
		return false;
	engine_peg(engine, message, MEASURE_MNPCRCD);
	return true;
}
