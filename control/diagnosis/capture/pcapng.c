#include "control/diagnosis/capture/pcapng.h"

#include "config/yaml/words.h"
#include "control/diagnosis/capture/capture_writer.h"
#include "control/diagnosis/capture/pcapng_blocks.h"
#include "control/support/json.h"

#include <openssl/crypto.h>
#include <stdlib.h>

#define COMMENTS_MAX 32768

json_t *capture_json_of(const struct msu *msu)
{
	char hex[2 * MSU_MAX_DATA + 1] = "";

	OPENSSL_buf2hexstr_ex(hex, sizeof(hex), NULL, msu->data.data, msu->data.len, '\0');
	return json_pack("{ss si si si si si si ss}", "domain", domain_names[msu->domain], "opc",
			 msu->opc, "dpc", msu->dpc, "si", msu->si, "ni", msu->ni, "priority",
			 msu->priority, "sls", msu->sls, "data", hex);
}

bool capture_msu_of(json_t *json, struct msu *msu, uint8_t buffer[MSU_MAX_DATA])
{
	long long opc = member_number(json, "opc");
	long long dpc = member_number(json, "dpc");
	struct sentence why;
	int64_t domain;

	if (!word_choice(member_text(json, "domain"), domain_names, &domain, &why))
		return false;
	*msu = (struct msu){ .data.data = buffer,
			     .opc = (uint32_t)opc,
			     .dpc = (uint32_t)dpc,
			     .domain = (enum domain)domain,
			     .si = (uint8_t)member_number(json, "si"),
			     .ni = (uint8_t)member_number(json, "ni"),
			     .priority = (uint8_t)member_number(json, "priority"),
			     .sls = (uint8_t)member_number(json, "sls") };
	return (unsigned long long)(opc | dpc) <= domain_max_point_code(msu->domain) &&
	       OPENSSL_hexstr2buf_ex(buffer, MSU_MAX_DATA, &msu->data.len,
				     member_text(json, "data"), '\0');
}

void pcapng_put_header(FILE *out)
{
	uint8_t buffer[64];
	struct writer header = WRITER(buffer);

	pcapng_put_section(&header);
	pcapng_put_interface(&header, NULL, 0);
	fwrite(header.data, header.len, 1, out);
}

static uint64_t microseconds_of(const char *stamp)
{
	struct tm utc = { 0 };
	const char *fraction = strptime(stamp, "%FT%T.", &utc);

	return fraction ? (uint64_t)timegm(&utc) * 1000000 + strtoull(fraction, NULL, 10) * 1000
			: 0;
}

static void put_comments(struct writer *out, json_t *steps)
{
	JSON_EACH(step, steps) {
		struct sentence line = { { 0 } };

		sentence_add(&line, "%s: %s", member_text(step, "stage"),
			     member_text(step, "text"));
		if (out->capacity - out->len < 2 * sizeof(line))
			break;
		pcapng_put_comment(out, line.text);
	}
}

static void put_packet(FILE *out, json_t *explanation, json_t *packet, bool received,
		       uint32_t *count)
{
	uint64_t time = microseconds_of(member_text(explanation, "time"));
	uint8_t data[MSU_MAX_DATA];
	uint8_t frame_buffer[MAX_FRAME];
	uint8_t comment_buffer[COMMENTS_MAX];
	uint8_t block_buffer[MAX_FRAME + COMMENTS_MAX];
	struct writer frame = WRITER(frame_buffer);
	struct writer comments = WRITER(comment_buffer);
	struct writer block = WRITER(block_buffer);
	struct msu msu;

	if (!capture_msu_of(packet, &msu, data))
		return;
	capture_put_frame(&frame, (*count)++, &msu,
			  (struct m3ua_address){ M3UA_ABSENT, M3UA_ABSENT }, received);
	if (received)
		put_comments(&comments, json_object_get(explanation, "steps"));
	pcapng_put_packet(&block, &(struct pcapng_packet){ .time_us = time,
							   .data = written(&frame),
							   .length = (uint32_t)frame.len,
							   .comments = written(&comments) });
	fwrite(block.data, block.len, 1, out);
}

void pcapng_put_message(FILE *out, json_t *explanation, uint32_t *count)
{
	put_packet(out, explanation, json_object_get(explanation, "received"), true, count);
	put_packet(out, explanation, json_object_get(explanation, "sent"), false, count);
	JSON_EACH(segment, json_object_get(explanation, "later_segments"))
		put_packet(out, explanation, segment, false, count);
	JSON_EACH(copy, json_object_get(explanation, "copies"))
		put_packet(out, explanation, copy, false, count);
}
