#include "control/diagnosis/verify/fields.h"

#include "control/diagnosis/verify/tcap_fields.h"

#define MOST_JOINED_DATA (SCCP_MAX_SEGMENTS * MSU_MAX_DATA)
#define SSN_CAP 146

enum deed {
	DEED_NONE,
	DEED_SENT_ON,
	DEED_ANSWERED,
	DEED_RETURNED
};

static const char *const deed_names[] = { "sent nothing", "sent it on", "answered it",
					  "returned it" };

/* The names of an address's fields. */
struct address_names {
	const char *ri, *gti, *tt, *np, *nai, *es, *digits, *pc, *ssn, *national, *octets;
};

#define ADDRESS_NAMES(party)                                                                       \
	{                                                                                          \
		party ".ri", party ".gti", party ".tt", party ".np", party ".nai", party ".es",    \
			party ".digits", party ".pc", party ".ssn", party ".national", party       \
	}

static const struct address_names address_names[] = {
	[SCCP_CALLED] = ADDRESS_NAMES("sccp.called"),
	[SCCP_CALLING] = ADDRESS_NAMES("sccp.calling"),
};

static enum deed deed_of(const struct sighting *received, const struct sighting *sent)
{
	if (!sent)
		return DEED_NONE;
	if (sent->traits.returned && !received->traits.returned)
		return DEED_RETURNED;
	return sent->traits.continues && sent->traits.type != received->traits.type ? DEED_ANSWERED
										    : DEED_SENT_ON;
}

static struct sentence describe_deed(enum deed deed, const struct sighting *sent)
{
	struct sentence text = { { 0 } };
	struct sccp sccp;

	sentence_add(&text, "%s", deed_names[deed]);
	if (sent)
		sentence_add(&text, ", to %s", point_code_text(msu_dpc(&sent->msu)).text);
	if (deed == DEED_RETURNED && msu_parse_sccp(&sent->msu, &sccp))
		sentence_add(&text, ", with cause %u", sccp.class_or_cause);
	return text;
}

static struct point_code_text describe_point_code(int64_t value, enum domain domain)
{
	return value < 0 ? (struct point_code_text){ ABSENT_TEXT }
			 : point_code_text((struct point_code){ (uint32_t)value, domain });
}

static void differ_in_point_code(struct differences *differences, const char *field, int64_t theirs,
				 int64_t ours, enum domain domain)
{
	if (theirs != ours && differences_add(differences, field))
		differences_describe(differences, describe_point_code(theirs, domain).text,
				     describe_point_code(ours, domain).text);
}

/* Whether the OPC is the node's on one of the cheapest routes to the DPC. */
static bool has_opc_of_its_route(const struct config *config, const struct msu *msu)
{
	const struct destination *to = config_destination(config, msu_dpc(msu));

	for (uint32_t i = 0; to && i < to->route_count && to->routes[i].cost == to->routes->cost;
	     i++)
		if (config->linksets.items[to->routes[i].linkset].local_point_code.value ==
		    msu->opc)
			return true;
	return false;
}

static void compare_labels(struct differences *differences, const struct config *config,
			   const struct msu *theirs, const struct msu *ours, bool other_member)
{
	if (!other_member)
		differ_in_point_code(differences, "mtp.dpc", theirs->dpc, ours->dpc, ours->domain);
	if (theirs->opc != ours->opc &&
	    !(has_opc_of_its_route(config, theirs) && has_opc_of_its_route(config, ours)))
		differ_in_point_code(differences, "mtp.opc", theirs->opc, ours->opc, ours->domain);
	differ_in_number(differences, "mtp.ni", theirs->ni, ours->ni);
	if (ours->domain == DOMAIN_ANSI)
		differ_in_number(differences, "mtp.priority", theirs->priority, ours->priority);
}

static void compare_titles(struct differences *differences, const struct address_names *names,
			   const struct sccp_address *theirs, const struct sccp_address *ours)
{
	differ_in_number(differences, names->gti, theirs->gti, ours->gti);
	if (theirs->gti == ours->gti) {
		differ_in_number(differences, names->tt, theirs->tt, ours->tt);
		differ_in_number(differences, names->np, theirs->np, ours->np);
		differ_in_number(differences, names->nai, theirs->nai, ours->nai);
	}
	if (digits_equal(theirs->digits, ours->digits)) {
		if (theirs->gti == ours->gti)
			differ_in_number(differences, names->es, theirs->encoding, ours->encoding);
	} else if (differences_add(differences, names->digits)) {
		differences_describe(differences,
				     theirs->gti ? digits_text(theirs->digits).text : ABSENT_TEXT,
				     ours->gti ? digits_text(ours->digits).text : ABSENT_TEXT);
	}
}

static void compare_addresses(struct differences *differences, const struct sccp sccp[SIDES],
			      enum sccp_part part, enum domain domain)
{
	const struct address_names *names = &address_names[part];
	const struct sccp_address *theirs =
		part == SCCP_CALLED ? &sccp[THEIRS].called : &sccp[THEIRS].calling;
	const struct sccp_address *ours =
		part == SCCP_CALLED ? &sccp[OURS].called : &sccp[OURS].calling;

	differ_in_text(differences, names->ri, theirs->route_on_ssn ? "ssn" : "gt",
		       ours->route_on_ssn ? "ssn" : "gt");
	differ_in_point_code(differences, names->pc,
			     theirs->has_point_code ? (int64_t)theirs->point_code : -1,
			     ours->has_point_code ? (int64_t)ours->point_code : -1, domain);
	differ_in_number(differences, names->ssn, theirs->has_ssn ? theirs->ssn : -1,
			 ours->has_ssn ? ours->ssn : -1);
	differ_in_number(differences, names->national, theirs->national, ours->national);
	compare_titles(differences, names, theirs, ours);
	if (theirs->truncated || ours->truncated)
		differ_in_bytes(differences, names->octets, sccp_part(&sccp[THEIRS], part),
				sccp_part(&sccp[OURS], part));
}

/* Takes the next optional parameter, with its name and length. */
static bool next_option(struct bytes *rest, struct bytes *option)
{
	if (rest->len < 2 || rest->data[0] == SCCP_OPTION_END || 2U + rest->data[1] > rest->len)
		return false;
	*option = bytes_slice(*rest, 0, 2U + rest->data[1]);
	*rest = bytes_skip(*rest, option->len);
	return true;
}

static bool has_options_of(struct bytes options, struct bytes others, bool with_segmentation)
{
	for (struct bytes wanted; next_option(&others, &wanted);) {
		bool found = wanted.data[0] == SCCP_OPTION_SEGMENTATION && !with_segmentation;
		struct bytes rest = options;

		for (struct bytes option; !found && next_option(&rest, &option);)
			found = bytes_equal(option, wanted);
		if (!found)
			return false;
	}
	return true;
}

static void compare_options(struct differences *differences, const struct sccp sccp[SIDES],
			    bool with_segmentation)
{
	struct bytes theirs = sccp_part(&sccp[THEIRS], SCCP_OPTIONAL);
	struct bytes ours = sccp_part(&sccp[OURS], SCCP_OPTIONAL);

	if (!has_options_of(theirs, ours, with_segmentation) ||
	    !has_options_of(ours, theirs, with_segmentation))
		differ_in_bytes(differences, "sccp.optional", theirs, ours);
}

static void compare_headers(struct differences *differences, const struct sccp *theirs,
			    const struct sccp *ours, enum deed deed)
{
	differ_in_text(differences, "sccp.type", sccp_type_name(theirs->type),
		       sccp_type_name(ours->type));
	if (sccp_is_service(ours->type)) {
		differ_in_number(differences, "sccp.return_cause", theirs->class_or_cause,
				 ours->class_or_cause);
	} else {
		differ_in_number(differences, "sccp.class",
				 theirs->class_or_cause & SCCP_PROTOCOL_CLASS,
				 ours->class_or_cause & SCCP_PROTOCOL_CLASS);
		differ_in_text(differences, "sccp.return_on_error",
			       theirs->class_or_cause & SCCP_RETURN_ON_ERROR ? "on" : "off",
			       ours->class_or_cause & SCCP_RETURN_ON_ERROR ? "on" : "off");
	}
	/* Q.714 leaves it to the node that makes a message where the counter starts. */
	if (deed == DEED_SENT_ON && sccp_has_hop_counter(theirs->type) &&
	    sccp_has_hop_counter(ours->type))
		differ_in_number(differences, "sccp.hop_counter", theirs->hops, ours->hops);
}

static struct bytes whole_data(const struct sighting *sent, const struct sccp *first,
			       struct writer out)
{
	struct bytes rest = sent->later_segments;
	struct sccp sccp;

	if (!rest.len)
		return sccp_part(first, SCCP_DATA);
	put_bytes(&out, sccp_part(first, SCCP_DATA));
	for (struct msu msu = sent->msu; next_segment(&rest, &msu) && msu_parse_sccp(&msu, &sccp);)
		put_bytes(&out, sccp_part(&sccp, SCCP_DATA));
	return written(&out);
}

/* TS 23.003 8.1 and 8.2 */
static bool is_map_ssn(uint8_t ssn)
{
	return (ssn >= 6 && ssn <= 10) || ssn == 145 || (ssn >= 147 && ssn <= 150);
}

static void compare_data(struct differences *differences, const struct sighting *const sent[SIDES],
			 const struct sccp sccp[SIDES], enum deed deed)
{
	uint8_t buffers[SIDES][MOST_JOINED_DATA];
	struct bytes theirs = whole_data(sent[THEIRS], &sccp[THEIRS], WRITER(buffers[THEIRS]));
	struct bytes ours = whole_data(sent[OURS], &sccp[OURS], WRITER(buffers[OURS]));
	uint8_t called = sccp[OURS].called.ssn;
	uint8_t calling = sccp[OURS].calling.ssn;

	if (sighting_is_lone_segment(sent[OURS]))
		differ_in_bytes(differences, "sccp.data", theirs, ours);
	else
		compare_tcap(differences, theirs, ours,
			     (struct tcap_rules){ (is_map_ssn(called) || is_map_ssn(calling)) &&
							  called != SSN_CAP && calling != SSN_CAP,
						  deed == DEED_ANSWERED });
}

/* Makes sigport's called address what it would have been for the other member. */
static void readdress(struct sccp_address *ours, const struct sccp_address *theirs,
		      struct other_member member)
{
	ours->point_code = member.theirs->point_code.value;
	if (member.theirs->ssn > 0) {
		ours->has_ssn = true;
		ours->ssn = (uint8_t)member.theirs->ssn;
	} else if (member.ours->ssn > 0) {
		ours->has_ssn = theirs->has_ssn;
		ours->ssn = theirs->ssn;
	}
}

void compare_messages(struct differences *differences, const struct config *config,
		      const struct exchange *exchange, const struct sighting *const sent[SIDES],
		      struct other_member member)
{
	enum deed deeds[SIDES] = { deed_of(&exchange->received, sent[THEIRS]),
				   deed_of(&exchange->received, sent[OURS]) };
	struct sccp sccp[SIDES];

	if (deeds[THEIRS] != deeds[OURS]) {
		if (differences_add(differences, "action"))
			differences_describe(differences,
					     describe_deed(deeds[THEIRS], sent[THEIRS]).text,
					     describe_deed(deeds[OURS], sent[OURS]).text);
		differences->names += deeds[THEIRS] * ARRAY_SIZE(deed_names) + deeds[OURS];
		return;
	}
	if (!sent[THEIRS] || !sent[OURS])
		return;
	compare_labels(differences, config, &sent[THEIRS]->msu, &sent[OURS]->msu, member.theirs);
	if (!msu_parse_sccp(&sent[THEIRS]->msu, &sccp[THEIRS]) ||
	    !msu_parse_sccp(&sent[OURS]->msu, &sccp[OURS])) {
		differ_in_bytes(differences, sent[OURS]->msu.si == SI_ISUP ? "isup" : "data",
				sent[THEIRS]->msu.data, sent[OURS]->msu.data);
		return;
	}
	if (member.theirs)
		readdress(&sccp[OURS].called, &sccp[THEIRS].called, member);
	compare_headers(differences, &sccp[THEIRS], &sccp[OURS], deeds[OURS]);
	compare_addresses(differences, sccp, SCCP_CALLED, sent[OURS]->msu.domain);
	compare_addresses(differences, sccp, SCCP_CALLING, sent[OURS]->msu.domain);
	compare_options(differences, sccp, sighting_is_lone_segment(sent[OURS]));
	compare_data(differences, sent, sccp, deeds[OURS]);
}
