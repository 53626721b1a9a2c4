#include "dataplane/routing/crossing.h"

#include "codecs/ss7/mtp3_management.h"
#include "codecs/ss7/scmg.h"

/* An address has a length of one octet. */
#define LONGEST_ADDRESS UINT8_MAX
#define SCMG_POINT_CODE_OFFSET 2

struct crossing {
	struct engine *engine;
	struct message *message;
	enum domain from; /* in which its user part is laid out */
	enum domain to;
};

static bool rename_node(const struct crossing *crossing, const char *role, struct point_code *pc)
{
	struct point_code before = *pc;

	if (!config_code_in(crossing->engine->config, crossing->to, pc)) {
		TRACE(crossing->message, "alias", "the {}, {}, has no alias in {}", role, before,
		      domain_names[crossing->to]);
		return false;
	}
	if (before.domain != pc->domain)
		TRACE(crossing->message, "alias", "the {}, {}, is {} in {}", role, before, *pc,
		      domain_names[crossing->to]);
	return true;
}

/* An address that is routed on its title can do without a point code that has no alias. */
static bool cross_calling(const struct crossing *crossing, const struct sccp *sccp,
			  struct writer *out)
{
	struct point_code pc = { sccp->calling.point_code, crossing->from };
	bool known = rename_node(crossing, "calling point code", &pc);

	sccp_address_put_recoded(out, sccp_part(sccp, SCCP_CALLING), crossing->from,
				 known ? &pc : NULL);
	return known || (!sccp->calling.route_on_ssn && sccp->calling.gti);
}

/* A translation may already have put a point code of the label's domain there. */
static bool cross_called(const struct crossing *crossing, const struct sccp *sccp,
			 struct writer *out)
{
	struct point_code pc = { sccp->called.point_code, crossing->message->msu.domain };
	bool known = rename_node(crossing, "called point code", &pc);

	sccp_address_put_recoded(out, sccp_part(sccp, SCCP_CALLED), crossing->from,
				 known ? &pc : NULL);
	return known || !sccp->called.route_on_ssn;
}

static bool cross_scmg(const struct crossing *crossing, struct bytes data, struct writer *out)
{
	struct scmg scmg;

	if (!scmg_parse(&scmg, crossing->from, data) ||
	    !rename_node(crossing, "affected point code", &scmg.point_code))
		return false;
	put_bytes(out, bytes_slice(data, 0, SCMG_POINT_CODE_OFFSET));
	put_le(out, scmg.point_code.value, (domain_bits(crossing->to) + 7) / 8);
	put_bytes(out, bytes_skip(data, scmg_size(crossing->from) - 1));
	return true;
}

/* One that is not connectionless, or cannot be read, crosses with its user part as it is. */
static enum reason cross_sccp(const struct crossing *crossing)
{
	struct message *message = crossing->message;
	uint8_t buffers[SCCP_OPTIONAL][LONGEST_ADDRESS];
	struct writer parts[] = { WRITER(buffers[0]), WRITER(buffers[1]), WRITER(buffers[2]) };
	struct writer room = engine_room(crossing->engine, message);
	struct sccp_fields fields;
	bool changed = false;
	struct sccp sccp;

	if (sccp_parse(&sccp, crossing->from, message->msu.data) != SCCP_PARSED)
		return REASON_NONE;
	if ((sccp.called.has_point_code && !cross_called(crossing, &sccp, &parts[SCCP_CALLED])) ||
	    (sccp.calling.has_point_code &&
	     !cross_calling(crossing, &sccp, &parts[SCCP_CALLING])) ||
	    (sccp.called.ssn == SSN_MANAGEMENT &&
	     !cross_scmg(crossing, sccp_part(&sccp, SCCP_DATA), &parts[SCCP_DATA])))
		return REASON_NO_ALIAS;
	fields = sccp_fields_of(&sccp);
	for (size_t part = 0; part < ARRAY_SIZE(parts); part++) {
		if (parts[part].failed)
			return REASON_SCCP_TOO_LONG;
		if (parts[part].len)
			fields.parts[part] = written(&parts[part]);
		changed |= parts[part].len != 0;
	}
	if (!changed)
		return REASON_NONE;
	sccp_put_tightly(&room, &fields);
	if (room.failed || sccp_parse(&sccp, crossing->to, written(&room)) != SCCP_PARSED)
		return REASON_SCCP_TOO_LONG;
	message->sccp = sccp;
	engine_keep(crossing->engine, message, &room);
	return REASON_NONE;
}

/* Only TFC and UPU go from end to end. All else is about the links and routes of one network. */
static enum reason cross_management(const struct crossing *crossing)
{
	struct message *message = crossing->message;
	struct writer room = engine_room(crossing->engine, message);
	struct msu crossed = { .domain = crossing->to };
	struct mtp3_management management;
	struct point_code about;

	if (!mtp3_management_parse(&management, &message->msu) || management.test ||
	    (management.heading != HEADING_TFC && management.heading != HEADING_UPU))
		return REASON_MANAGEMENT_IGNORED;
	about = (struct point_code){ management.destination, crossing->from };
	if (!rename_node(crossing, "affected point code", &about))
		return REASON_NO_ALIAS;
	management.destination = about.value;
	mtp3_management_put(&room, &crossed, &management);
	engine_keep(crossing->engine, message, &room);
	return REASON_NONE;
}

OUT_OF_LINE enum reason cross_domains(struct engine *engine, struct message *message,
				      const struct destination *to, bool transferred)
{
	const struct crossing crossing = { engine, message, message->received.domain,
					   to->point_code.domain };
	struct msu *msu = &message->msu;
	struct point_code opc = msu_opc(msu);
	struct point_code dpc = msu_dpc(msu);
	enum reason problem = REASON_NONE;

	if (!rename_node(&crossing, "DPC", &dpc) ||
	    (transferred && !rename_node(&crossing, "OPC", &opc)))
		return REASON_NO_ALIAS;
	if (msu->si == SI_SCCP)
		problem = cross_sccp(&crossing);
	else if (msu->si < SI_SCCP)
		problem = cross_management(&crossing);
	if (problem)
		return problem;
	msu->opc = opc.value;
	msu->dpc = dpc.value;
	msu->domain = crossing.to;
	msu->ni = domain_network_indicator(crossing.to);
	return REASON_NONE;
}
