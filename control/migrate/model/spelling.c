/* EAGLE has several ways to write most things. The model has one. */
#include "control/migrate/model/request.h"

#include <ctype.h>

#define MAX_VALUE 255

static const struct {
	const char *text;
	enum domain domain;
} suffixes[] = { { "n24", DOMAIN_ITUN24 }, { "n16", DOMAIN_ITUN16 }, { "is", DOMAIN_ITUI_S },
		 { "ns", DOMAIN_ITUN_S },  { "a", DOMAIN_ANSI },     { "i", DOMAIN_ITUI },
		 { "n", DOMAIN_ITUN },	   { "", DOMAIN_ANSI } };

/* Makes pc2 of pci2, and notes the domain. */
static void cut_suffix(const char *stems, struct word *key, struct field *field)
{
	WORD_LIST_EACH(stem, stems) {
		char *rest = key->text + strlen(stem.text);

		if (strncmp(key->text, stem.text, strlen(stem.text)) != 0)
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(suffixes); i++) {
			const char *number = rest + strlen(suffixes[i].text);

			if (strncmp(rest, suffixes[i].text, strlen(suffixes[i].text)) != 0 ||
			    (*number && (!isdigit((uint8_t)*number) || number[1])))
				continue;
			memmove(rest, number, strlen(number) + 1);
			field->has_domain = true;
			field->domain = (uint8_t)suffixes[i].domain;
			return;
		}
	}
}

static void drop_leading_zeros(char *text)
{
	char *out = text;

	for (const char *at = text; *at; at++) {
		if (*at != '0' || !isdigit((uint8_t)at[1]) ||
		    (out > text && isalnum((uint8_t)out[-1])))
			*out++ = *at;
	}
	*out = '\0';
}

static void cut_all(char *text, const char *part)
{
	for (char *at; (at = strstr(text, part));)
		memmove(at, at + strlen(part), strlen(at + strlen(part)) + 1);
}

/* The text may be a list of them. */
static const char *spell_point_code(char *text, struct field *field)
{
	if (strcmp(text, "none") == 0)
		return NULL;
	if (strncmp(text, "p-", 2) == 0 || strncmp(text, "ps-", 3) == 0)
		return "sigport has no private point codes";
	if (strncmp(text, "s-", 2) == 0 &&
	    (field->domain == DOMAIN_ITUI || field->domain == DOMAIN_ITUN)) {
		field->domain = field->domain == DOMAIN_ITUI ? DOMAIN_ITUI_S : DOMAIN_ITUN_S;
		cut_all(text, "s-");
	}
	cut_all(text, "-aa");
	if (text[strspn(text, "0123456789-*,")])
		return "a point code is malformed, or is in a group other than aa";
	drop_leading_zeros(text);
	return NULL;
}

static const char *spell_value(const char *key, char *text, struct field *field)
{
	static const char numbers[] =
		"tt ssn mssn ett mtt rc materc slc loc fdl mapset mrnset opcode "
		"family cdssn cgssn selid cdselid lport rport rcontext";
	static const char plans[] = "1=e164 2=generic 3=x121 4=f69 5=e210 6=e212 7=e214 14=private";
	static const char natures[] = "1=sub 2=rsvd 3=natl 4=intl";

	if (field->has_domain)
		return spell_point_code(text, field);
	if (strcmp(key, "np") == 0 || strcmp(key, "nai") == 0) {
		drop_leading_zeros(text);
		snprintf(text, MAX_VALUE, "%s",
			 word_list_map(key[1] == 'p' ? plans : natures, text).text);
	} else if (text[0] == '0' && word_list_has(numbers, key)) {
		drop_leading_zeros(text);
	}
	return NULL;
}

static const char *add(struct model *model, struct request *request, const char *name,
		       const char *value)
{
	const struct table_form *form = request->form;
	struct word key = word_list_map(form->renamed, name);
	struct field field = { .line = request->row.line };
	char text[MAX_VALUE + 1];
	const char *fault = NULL;

	if (strlen(value) > MAX_VALUE || request->row.count == ROW_MAX_FIELDS)
		return "a value is longer than 255 characters, or there are too many flags";
	memcpy(text, value, strlen(value) + 1);
	cut_suffix(form->coded, &key, &field);
	/* The values of options are left to the loader. */
	if (request->table != EAGLE_OPTIONS || field.has_domain)
		fault = spell_value(key.text, text, &field);
	/* A destination has an alias in each domain. */
	if (field.has_domain && strcmp(key.text, "alias") == 0)
		snprintf(key.text, sizeof(key.text), "alias_%s", domain_names[field.domain]);
	if (fault || word_list_has_pair(form->blank, key.text, text))
		return fault;
	FIELDS_EACH(other, &request->row) {
		if (strcmp(other->key, key.text) == 0 &&
		    (other->domain == field.domain || request->table != EAGLE_SID))
			return strcmp(other->value, text) == 0 ? NULL
							       : "a parameter is given twice";
	}
	field.key = model_word(model, key.text);
	/* Titles seldom repeat, so it would cost more to share them than it saves. */
	field.value = word_list_has("gta egta", key.text)
			      ? arena_text(&model->arena, text, strlen(text))
			      : model_word(model, text);
	request->fields[request->row.count++] = field;
	return NULL;
}

const char *request_read(struct model *model, struct request *request,
			 const struct eagle_command *command)
{
	const char *fault = NULL;

	request->noun = command->noun;
	for (size_t i = 0; i < command->count && !fault; i++) {
		struct parameter given = command->parameters[i];

		if (strcmp(given.key, "on") != 0 && strcmp(given.key, "off") != 0) {
			fault = add(model, request, given.key, given.value);
			continue;
		}
		WORD_LIST_EACH(flag, given.value)
			fault = fault ?: add(model, request, flag.text, given.key);
	}
	return fault;
}
