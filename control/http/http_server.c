#include "control/http/http_server.h"

#include "control/http/answer.h"
#include "control/http/connections.h"
#include "control/http/gate.h"
#include "control/node/node.h"
#include "control/support/listen.h"
#include "dataplane/sockets/connection.h"
#include "lookup/memory.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent_ssl.h>
#include <event2/listener.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_JOBS 32 /* in each lane */
/* Of the requests under way, and again of the answers that wait for their readers. */
#define MAX_HELD_BYTES (64UL << 20)
#define LARGE_BODY (256UL << 10)
#define STACK_BYTES (4UL << 20)
#define LOG_SECONDS 0.05
#define MAX_HEADERS (16 << 10)
#define SILENCE_SECONDS 30

struct job {
	struct http_server *server;
	struct evhttp_request *http;
	struct bufferevent *connection;
	struct api_request request;
	struct api_response response;
	enum lane lane;
	pthread_t thread;
};

struct http_server {
	struct node *node;
	const char *socket_path; /* NULL on TCP */
	struct evhttp *http;
	struct evconnlistener *listener;
	struct connections *connections;
	int finished[2]; /* a pipe of the jobs that are done */
	struct event *collector;
	int vital[2]; /* a pipe of those that `vital_thread` is to do */
	pthread_t vital_thread;
	size_t jobs[LANES];
	size_t job_bytes;
};

/* The bytes of answers that wait for their readers. libevent may free one after its server. */
static size_t *unsent_of(const struct http_server *server)
{
	static size_t unsent[2];

	return &unsent[server->socket_path != NULL];
}

static bool is_too_much(size_t held, size_t more)
{
	return more > LARGE_BODY && held && held + more > MAX_HELD_BYTES;
}

static void send_response(struct http_server *server, struct evhttp_request *http,
			  struct api_response response)
{
	answer_prepare(&response);
	http_answer_send(http, response, unsent_of(server));
}

/* The connection is not read meanwhile, so the body is this thread's alone. */
static void run_job(struct job *job)
{
	struct evbuffer *body = evhttp_request_get_input_buffer(job->http);
	size_t len = job->request.body.len;

	if (len && (len <= LARGE_BODY || memory_has_room_for(len)))
		job->request.body.data = evbuffer_pullup(body, -1);
	if (len && !job->request.body.data)
		job->response = api_error(STATUS_FULL, "there is no memory for this request");
	else
		job->response = api_handle(job->server->node->database, &job->request);
	answer_prepare(&job->response);
}

static void hand_back(struct job *job)
{
	void *address = job;

	write_whole(job->server->finished[1], &address, sizeof(address));
}

static void *run_own_job(void *argument)
{
	struct job *job = argument;

	run_job(job);
	/* Whoever has the answer to a change finds it in the log. */
	if (job->lane != LANE_READS)
		log_flush(LOG_SECONDS);
	hand_back(job);
	return NULL;
}

/* It is there from the start, so these are answered when no further thread can be had. */
static void *run_vital_jobs(void *argument)
{
	struct http_server *server = argument;

	for (void *job; read(server->vital[0], &job, sizeof(job)) == sizeof(job);) {
		run_job(job);
		hand_back(job);
	}
	return NULL;
}

static void collect_job(evutil_socket_t fd, short what, void *context)
{
	struct http_server *server = context;
	struct job *job;
	void *address;

	(void)what;
	if (read(fd, &address, sizeof(address)) != sizeof(address))
		return;
	job = address;
	if (job->lane != LANE_VITAL)
		pthread_join(job->thread, NULL);
	server->jobs[job->lane]--;
	server->job_bytes -= job->request.body.len;
	connections_set_busy(server->connections, job->connection, false);
	if (job->lane == LANE_READS && is_too_much(*unsent_of(server), job->response.body.len)) {
		free(job->response.body.data);
		job->response =
			api_error(STATUS_BUSY, "other large answers have not been read yet");
	}
	send_response(server, job->http, job->response);
	free(job);
}

static bool start_thread(struct job *job)
{
	pthread_attr_t attributes;
	bool started;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	started = pthread_create(&job->thread, &attributes, run_own_job, job) == 0;
	pthread_attr_destroy(&attributes);
	return started;
}

/* False if it has its `response` already. */
static bool start_job(struct job *job)
{
	struct http_server *server = job->server;
	void *address = job;

	job->lane = api_lane(&job->request);
	if (job->lane <= LANE_VITAL)
		job->request.body = NO_BYTES;
	if (job->lane == LANE_INSTANT)
		run_job(job);
	else if (job->lane == LANE_VITAL)
		return write_whole(server->vital[1], &address, sizeof(address));
	else if (server->jobs[job->lane] == MAX_JOBS)
		job->response =
			api_error(STATUS_BUSY, "%d requests are under way already", MAX_JOBS);
	else if (is_too_much(server->job_bytes, job->request.body.len))
		job->response = api_error(STATUS_BUSY, "other large requests are under way");
	else if (!start_thread(job))
		job->response = api_error(STATUS_BUSY, "there is no memory for this request");
	else
		return true;
	return false;
}

/* A HEAD is served as a GET, and loses its body only when the answer is sent. */
static const char *method_name(enum evhttp_cmd_type method)
{
	return method == EVHTTP_REQ_GET || method == EVHTTP_REQ_HEAD ? "GET"
	       : method == EVHTTP_REQ_PUT			     ? "PUT"
	       : method == EVHTTP_REQ_POST			     ? "POST"
	       : method == EVHTTP_REQ_DELETE			     ? "DELETE"
								     : "";
}

static bool admit(struct job *job, int fd)
{
	struct ucred peer = unix_peer(fd);

	job->request.node = job->server->node;
	job->request.config_path = job->server->node->path;
	if (!job->server->socket_path)
		return gate_admit(evhttp_request_get_input_headers(job->http), socket_peer(fd),
				  &job->request, &job->response);
	/* An abstract socket has no file mode to keep others out. */
	if (is_abstract(job->server->socket_path) && peer.uid && peer.uid != geteuid()) {
		job->response = api_error(
			STATUS_FORBIDDEN,
			"only the node's user may use this; set management.socket to admit its group");
		return false;
	}
	job->request.who = api_user_name(peer.uid);
	job->request.local = true;
	job->request.rights = MAY_DO_ALL;
	return true;
}

static void on_request(struct evhttp_request *http, void *context)
{
	struct bufferevent *connection =
		evhttp_connection_get_bufferevent(evhttp_request_get_connection(http));
	struct evkeyvalq *headers = evhttp_request_get_input_headers(http);
	struct evbuffer *body = evhttp_request_get_input_buffer(http);
	struct job *job = must_allocate(1, sizeof(*job));
	struct http_server *server = context;

	/* The client is rightly silent while it waits, however long that is. */
	bufferevent_disable(connection, EV_READ);
	job->server = server;
	job->http = http;
	job->connection = connection;
	connections_set_busy(server->connections, connection, false);
	job->request.method = method_name(evhttp_request_get_command(http));
	job->request.target = evhttp_request_get_uri(http);
	job->request.if_match = evhttp_find_header(headers, "If-Match");
	job->request.if_none_match = evhttp_find_header(headers, "If-None-Match");
	job->request.body = (struct bytes){ NULL, evbuffer_get_length(body) };
	if (!job->request.body.len)
		job->request.body = NO_BYTES;
	if (admit(job, bufferevent_getfd(connection)) && start_job(job)) {
		server->jobs[job->lane]++;
		server->job_bytes += job->request.body.len;
		connections_set_busy(server->connections, connection, true);
		return;
	}
	send_response(server, http, job->response);
	free(job);
}

static struct bufferevent *make_connection(struct event_base *base,
					   const struct http_server *server)
{
	SSL *tls = server->socket_path ? NULL : access_new_tls(server->node->access);

	if (!tls)
		return bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
	return bufferevent_openssl_socket_new(base, -1, tls, BUFFEREVENT_SSL_ACCEPTING,
					      BEV_OPT_CLOSE_ON_FREE);
}

static struct bufferevent *on_connection(struct event_base *base, void *context)
{
	struct http_server *server = context;
	/* Given none, libevent would go on without TLS. */
	struct bufferevent *connection = must_succeed(make_connection(base, server));

	connections_add(server->connections, connection);
	return connection;
}

static int open_socket(const struct management_config *config, bool local, struct sentence *why)
{
	int fd = local ? listen_unix(config->socket) : listen_tcp(&config->http);

	if (fd < 0)
		sentence_add(why, "management.%s: %s: %s", local ? "socket" : "http",
			     local ? config->socket
				   : ip_text(&config->http.address, config->http.port).text,
			     strerror(errno));
	return fd;
}

struct http_server *http_server_start(struct event_base *base, struct node *node, bool local,
				      struct sentence *why)
{
	const struct management_config *config = &node->first->config->management;
	struct http_server *server = must_allocate(1, sizeof(*server));
	int fd = open_socket(config, local, why);

	if (fd < 0) {
		free(server);
		return NULL;
	}
	must_succeed(
		pipe2(server->finished, O_CLOEXEC) || pipe2(server->vital, O_CLOEXEC) ||
				pthread_create(&server->vital_thread, NULL, run_vital_jobs, server)
			? NULL
			: server);
	server->node = node;
	server->socket_path = local ? config->socket : NULL;
	server->http = must_succeed(evhttp_new(base));
	evhttp_set_max_headers_size(server->http, MAX_HEADERS);
	evhttp_set_max_body_size(server->http, API_MAX_BODY);
	evhttp_set_timeout(server->http, SILENCE_SECONDS);
	evhttp_set_gencb(server->http, on_request, server);
	evhttp_set_bevcb(server->http, on_connection, server);
	server->listener = evhttp_bound_socket_get_listener(
		must_succeed(evhttp_accept_socket_with_handle(server->http, fd)));
	server->connections = connections_create(base);
	server->collector = must_succeed(
		event_new(base, server->finished[0], EV_READ | EV_PERSIST, collect_job, server));
	event_add(server->collector, NULL);
	return server;
}

static bool has_jobs(const struct http_server *server)
{
	for (enum lane lane = 0; lane < LANES; lane++)
		if (server->jobs[lane])
			return true;
	return false;
}

void http_server_stop(struct http_server *server)
{
	struct event_base *base;

	if (!server)
		return;
	base = event_get_base(server->collector);
	if (server->socket_path && !is_abstract(server->socket_path))
		unlink(server->socket_path);
	evconnlistener_disable(server->listener);
	/* The last answers go out, so that a client learns of a change that was made. */
	do {
		while (has_jobs(server))
			collect_job(server->finished[0], 0, server);
		event_base_loop(base, EVLOOP_NONBLOCK | EVLOOP_ONCE);
	} while (has_jobs(server));
	evhttp_free(server->http);
	connections_free(server->connections);
	event_free(server->collector);
	close(server->vital[1]);
	pthread_join(server->vital_thread, NULL);
	close(server->vital[0]);
	close(server->finished[0]);
	close(server->finished[1]);
	free(server);
}
