/* The small tables whose commands do more than set the parameters of one entry. */
#include "control/migrate/model/request.h"

static const char *apply_true_code(struct model *model, const struct request *sid,
				   const struct field *code)
{
	struct request request;

	request_start(&request, EAGLE_TRUE_CODES,
		      strcmp(code->value, "none") == 0 ? VERB_DELETE : VERB_SET, sid->row.line);
	request_put(&request, "domain", PLAIN(domain_names[code->domain]));
	request_put(&request, "pc", code);
	return request_apply(model, &request);
}

static const char *apply_capability_code(struct model *model, const struct request *sid,
					 const struct field *code, const struct field *type)
{
	const struct field *new = row_peek(&sid->row, "ncpc");
	struct request request;

	request_start(&request, EAGLE_CAPABILITY_CODES, new ? VERB_CHANGE : VERB_SET,
		      sid->row.line);
	if (sid->verb == VERB_DELETE || (new &&strcmp(new->value, "none") == 0))
		request.verb = VERB_DELETE;
	request_put(&request, "cpc", code);
	request_put(&request, "ncpc", new);
	request_put(&request, "cpctype", type);
	return request_apply(model, &request);
}

const char *apply_sid(struct model *model, struct request *request)
{
	const struct field *type = request_take(model, request, "cpctype");
	const struct field *code;
	const char *fault = NULL;

	while (!fault &&
	       (code = request_take(model, request, "pc") ?: request_take(model, request, "npc")))
		fault = apply_true_code(
			model, request,
			request->verb == VERB_DELETE
				? &(struct field){ .value = "none", .domain = code->domain }
				: code);
	while (!fault && (code = request_take(model, request, "cpc")))
		fault = apply_capability_code(model, request, code, type);
	request_take(model, request, "ncpc");
	if (fault || request->verb == VERB_DELETE)
		return fault;
	request->verb = VERB_SET;
	return request_apply(model, request);
}

const char *apply_association(struct model *model, struct request *request)
{
	const struct field *type = request_take(model, request, "rhosttype");

	if (type && strcmp(type->value, "alternate") == 0)
		request_move(model, request, request, "rhost=arhost");
	return request_apply(model, request);
}

/* All screens are in one table, each under its kind and its name, as in "opc gws1". */
const char *apply_screen(struct model *model, struct request *request)
{
	const struct field *name = request_take(model, request, "sr");
	struct sentence screen = { "" };

	if (!name)
		return "sr is missing";
	sentence_add(&screen, "%s %s", request->noun + strlen("scr-"), name->value);
	request_put(request, "screen", PLAIN(model_word(model, screen.text)));
	return request_apply(model, request);
}

/* The name of a feature may be shortened. */
static const char *list_owner(const struct field *feature, const struct field *part_number,
			      const char *list)
{
	if (word_list_has("insl skts", list))
		return "idps";
	if (part_number)
		return strcmp(part_number->value, "893034201") == 0			    ? "iar"
		       : word_list_has("893016001 893033601 893033301", part_number->value) ? "idpr"
											    : NULL;
	if (!feature)
		return NULL;
	if (strstr(feature->value, "info") || strstr(feature->value, "iar"))
		return "iar";
	return strstr(feature->value, "idp") || strstr(feature->value, "prepaid") ? "idpr" : NULL;
}

/* An entry's place is its list in the configuration, as in "idpr gt". */
const char *apply_list(struct model *model, struct request *request)
{
	const struct field *feature = request_take(model, request, "feature");
	const struct field *part_number = request_take(model, request, "pn");
	const struct field *list = request_take(model, request, "list");
	const char *owner = list_owner(feature, part_number, list ? list->value : "");
	struct sentence place = { "" };

	if (!list || !owner)
		return list ? "sigport has no lists for this feature" : "list is missing";
	sentence_add(&place, "%s %s", owner, list->value);
	request_put(request, "place", PLAIN(model_word(model, place.text)));
	request_move(model, request, request, "pc=dpc");
	return request_apply(model, request);
}

const char *apply_loop_set(struct model *model, struct request *request)
{
	struct field *added = request_take(model, request, "apcl");
	const struct table_row *set =
		MODEL_FIND(model, EAGLE_LOOP_SETS, row_peek(&request->row, "name"));
	const struct field *old = row_peek(set, "pcl");
	struct sentence both = { "" };

	request_move(model, request, request, "rpcl=pcl");
	if (added && old) {
		sentence_add(&both, "%s,%s", old->value, added->value);
		if (strlen(both.text) == sizeof(both.text) - 1)
			return "the loop set has too many point codes";
		added->value = model_word(model, both.text);
	}
	request_put(request, "pcl", added);
	return request_apply(model, request);
}
