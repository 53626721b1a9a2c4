#include "dataplane/routing/chain.h"

#include "codecs/tcap/map_field.h"
#include "dataplane/message/message_tcap.h"

static enum tcap_result as_key(struct digits *key, bool is_there, uint32_t value, unsigned width)
{
	if (is_there)
		*key = value_as_digits(value, width, true);
	return is_there ? TCAP_FOUND : TCAP_ABSENT;
}

static enum tcap_result point_code_as_key(struct digits *key, const struct message *message,
					  bool is_there, uint32_t value)
{
	return as_key(key, is_there,
		      point_code_key((struct point_code){ value, message->msu.domain }),
		      POINT_CODE_KEY_DIGITS);
}

enum tcap_result chain_key(struct message *message, const struct gtt_set *set, unsigned component,
			   struct digits *key)
{
	const struct sccp_address *called = &message->sccp.called;
	const struct sccp_address *calling = &message->sccp.calling;
	uint32_t code;

	*key = NO_DIGITS;
	switch (set->key) {
	case KEY_CALLED:
	case KEY_CALLING:
		*key = (set->key == KEY_CALLED ? called : calling)->digits;
		return key->len ? TCAP_FOUND : TCAP_ABSENT;
	case KEY_OPC:
		return point_code_as_key(key, message, true, message->received.opc);
	case KEY_DPC:
		return point_code_as_key(key, message, true, message->received.dpc);
	case KEY_CALLING_PC:
		return point_code_as_key(key, message, calling->has_point_code,
					 calling->point_code);
	case KEY_CALLED_SSN:
		return as_key(key, called->has_ssn, called->ssn, SSN_KEY_DIGITS);
	case KEY_CALLING_SSN:
		return as_key(key, calling->has_ssn, calling->ssn, SSN_KEY_DIGITS);
	case KEY_OPCODE:
		code = message_tcap(message)->components[component].code;
		return operation_is_unreadable(code) ? TCAP_MALFORMED
		       : code == OPERATION_NONE	     ? TCAP_ABSENT
						     : TCAP_FOUND;
	default:
		return map_field_find(message_tcap(message), component, set->key - KEY_IMSI, key);
	}
}

static const struct translation *match_operation(const struct gtt_set *set,
						 const struct tcap_outline *outline, uint32_t code)
{
	const struct translation **entry = set->by_opcode[code % OPCODE_BUCKETS];

	while (*entry && !operation_matches(&(*entry)->operation, outline, code))
		entry++;
	return *entry;
}

/* A context that cannot be read matters only to a set that has an entry for one. */
static bool hides_its_context(const struct gtt_set *set, const struct tcap_outline *outline,
			      uint32_t code)
{
	struct bytes context;

	for (const struct translation **entry = set->by_opcode[code % OPCODE_BUCKETS]; *entry;
	     entry++)
		if ((*entry)->operation.context.kind != CONTEXT_ANY)
			return tcap_outline_context(outline, &context) == TCAP_MALFORMED;
	return false;
}

/* Fills in the step. TCAP_MALFORMED if its translation has been found without knowing the key. */
static enum tcap_result search(const struct engine *engine, struct message *message,
			       unsigned component, struct chain_step *step)
{
	const struct gtt_set *set = step->set;
	enum tcap_result read = chain_key(message, set, component, &step->key);
	uint32_t code;

	if (set->key != KEY_OPCODE) {
		step->key = read == TCAP_FOUND ? step->key : NO_DIGITS;
		step->translation = digit_matcher_match(&set->matcher, engine->thread, step->key);
		return read;
	}
	code = message->outline.components[component].code;
	step->translation = match_operation(set, &message->outline, code);
	if (read != TCAP_FOUND && step->translation && step->translation->operation.code == code)
		return TCAP_FOUND;
	return hides_its_context(set, &message->outline, code) ? TCAP_MALFORMED : read;
}

const struct gtt_set *chain_peek(const struct engine *engine, struct message *message,
				 const struct gtt_set *set)
{
	struct chain_step step = { .set = set };

	if (search(engine, message, 0, &step) == TCAP_ABSENT && set->absent)
		return set->absent;
	return step.translation ? step.translation->next : NULL;
}

static SELDOM void trace_search(struct message *message, const struct chain_step *step,
				unsigned component)
{
	static const char *const sentences[] = { "set {} has no translation for {} {} ({})",
						 "set {} has a translation for {} {} ({})" };
	const struct gtt_set *set = step->set;
	struct trace_step told = { "gtt",
				   sentences[step->translation != NULL],
				   { trace_text(set->name ? set->name : "with no name"),
				     trace_text(gtt_key_names[set->key]), trace_digits(step->key),
				     trace_line(set->origin) } };
	uint32_t value = (uint32_t)(step->key.nibbles >> 96);

	if (set->key == KEY_OPCODE) {
		told.values[1] = trace_text("component");
		told.values[2] = trace_number(component + 1);
	} else if (step->key.len && set->key >= KEY_OPC && set->key <= KEY_CALLING_PC) {
		told.values[2] = trace_point_code(
			point_code_of_key(value >> (32 - 4 * POINT_CODE_KEY_DIGITS)));
	} else if (step->key.len && set->key >= KEY_CALLED_SSN && set->key <= KEY_CALLING_SSN) {
		told.values[2] = trace_number(value >> (32 - 4 * SSN_KEY_DIGITS));
	}
	if (step->translation)
		told.values[3] = trace_line(
			digit_entry_origin(&set->matcher, &step->translation->entry, step->key));
	trace_add(message->trace, &told);
}

/* Takes the step that stands past the last. */
static const struct translation *take_step(struct chain *chain)
{
	struct chain_step *step = &chain->steps[chain->count++];

	step->decides = !step->translation->next;
	if (step->translation->has_target)
		chain->destination = step;
	return step->translation;
}

/* A translation whose actions may let the message pass, but that leads nowhere, goes on as `*`. */
static const struct gtt_set *go_on(struct message *message, struct chain *chain,
				   const struct gtt_set *set)
{
	const struct translation *translation = take_step(chain);

	if (translation->next || !chain->routes || chain->destination || translation->refuses ||
	    !set->star)
		return translation->next;
	chain->steps[chain->count] = (struct chain_step){ .set = set, .translation = set->star };
	TRACE(message, "gtt", "that has no destination, so the translation for * follows ({})",
	      set->star->entry.origin);
	return take_step(chain)->next;
}

static void fall_back(struct message *message, struct chain *chain)
{
	struct chain_step *last = chain->count ? &chain->steps[chain->count - 1] : NULL;

	if (!last || !last->translation->fallback) {
		chain->problem = REASON_GTT_NO_TRANSLATION;
		return;
	}
	last->decides = true;
	TRACE(message, "gtt", "it falls back on the translation before ({})",
	      digit_entry_origin(&last->set->matcher, &last->translation->entry, last->key));
}

void chain_follow(const struct engine *engine, struct message *message, const struct gtt_set *first,
		  struct chain *chain)
{
	chain->problem = REASON_NONE;
	chain->passed_unreadable = false;
	chain->count = 0;
	chain->before_tcap = ARRAY_SIZE(chain->steps);
	chain->destination = NULL;
	for (const struct gtt_set *set = first; set;) {
		struct chain_step *step = &chain->steps[chain->count];
		enum tcap_result read;

		step->set = set;
		read = search(engine, message, chain->component, step);
		if (set->key >= KEY_OPCODE)
			chain->before_tcap = MIN_OF(chain->before_tcap, chain->count);
		if (UNLIKELY(read == TCAP_MALFORMED && first->guard)) {
			TRACE(message, "gtt",
			      "the {} of component {} cannot be read for the set at {}",
			      gtt_key_names[set->key], chain->component + 1, set->origin);
			chain->passed_unreadable = first->guard == GUARD_LOGS || chain->log_only;
			if (!chain->passed_unreadable) {
				chain->problem = REASON_GTT_UNREADABLE;
				return;
			}
		}
		if (UNLIKELY(read != TCAP_FOUND && set->absent)) {
			TRACE(message, "gtt", "it has no {}, so set {} is searched instead ({})",
			      gtt_key_names[set->key], set->absent->name, set->origin);
			set = set->absent;
			continue;
		}
		if (IS_TRACED(message))
			trace_search(message, step, chain->component);
		if (!step->translation) {
			fall_back(message, chain);
			return;
		}
		set = go_on(message, chain, set);
	}
}

void chain_note_way(struct message *message, const struct gtt_set *first, const struct chain *chain)
{
	const struct chain_step *step = chain->destination;
	struct chosen_way *way = &message->way;

	message->followed = first;
	way->called = message->sccp.called.digits;
	way->problem = chain->problem || step ? chain->problem : REASON_GTT_NO_TRANSLATION;
	if (!step)
		return;
	way->set = step->set;
	way->translation = step->translation;
	way->key = step->key;
}
