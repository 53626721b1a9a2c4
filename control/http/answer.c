#include "control/http/answer.h"

#include "control/support/json.h"
#include "lookup/memory.h"

#include <event2/buffer.h>
#include <stdlib.h>

void answer_prepare(struct api_response *response)
{
	if (!response->json)
		return;
	json_add_to_text(&response->body, response->json);
	text_add(&response->body, "\n", 1);
	json_decref(response->json);
	response->json = NULL;
	response->content_type = "application/json";
}

static void release(const void *data, size_t len, void *unsent)
{
	*(size_t *)unsent -= len;
	free((void *)data);
}

/* RFC 9110 9.3.2. libevent would send the body, and not its length. */
static void keep_only_length(struct evkeyvalq *headers, struct evbuffer *body)
{
	struct sentence length = { { 0 } };

	sentence_add(&length, "%zu", evbuffer_get_length(body));
	evhttp_add_header(headers, "Content-Length", length.text);
	evbuffer_drain(body, evbuffer_get_length(body));
}

void http_answer_send(struct evhttp_request *http, struct api_response response, size_t *unsent)
{
	struct evkeyvalq *headers = evhttp_request_get_output_headers(http);
	struct evbuffer *body = must_succeed(evbuffer_new());

	*unsent += response.body.len;
	if (response.body.len)
		evbuffer_add_reference(body, response.body.data, response.body.len, release,
				       unsent);
	else if (response.body.data)
		free(response.body.data);
	else
		evbuffer_add_file(body, response.fd, 0, -1);
	evhttp_add_header(headers, "Content-Type", response.content_type);
	evhttp_add_header(headers, "Cache-Control", "no-store");
	evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
	evhttp_add_header(headers, "Content-Security-Policy",
			  "default-src 'self'; frame-ancestors 'none'; form-action 'none'");
	if (response.etag.text[0])
		evhttp_add_header(headers, "ETag", response.etag.text);
	if (response.retry_after) {
		struct sentence seconds = { { 0 } };

		sentence_add(&seconds, "%u", response.retry_after);
		evhttp_add_header(headers, "Retry-After", seconds.text);
	}
	if (response.status == STATUS_UNAUTHORISED)
		evhttp_add_header(headers, "WWW-Authenticate", "Bearer");
	if (evhttp_request_get_command(http) == EVHTTP_REQ_HEAD)
		keep_only_length(headers, body);
	evhttp_send_reply(http, (int)response.status,
			  response.status == STATUS_TOO_SOON ? "Too Many Requests" : NULL, body);
	evbuffer_free(body);
}
