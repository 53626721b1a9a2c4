#include "control/cli/db/send.h"

#include "control/cli/db/dump.h"
#include "control/http/client.h"
#include "control/support/json.h"
#include "control/support/progress.h"
#include "lookup/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define PIECE (4 << 20)

/* Standard input and pipes are copied to a file with no name, which lasts until the exit. */
static bool locate(const char *operand, char path[PATH_MAX])
{
	int source =
		strcmp(operand, "-") == 0 ? dup(STDIN_FILENO) : open(operand, O_RDONLY | O_CLOEXEC);
	struct stat status;
	bool copied;
	int copy;

	if (source < 0)
		return false;
	if (strcmp(operand, "-") != 0 && fstat(source, &status) == 0 && S_ISREG(status.st_mode) &&
	    realpath(operand, path) && access(path, R_OK) == 0)
		return close(source) == 0;
	copy = nameless_file(scratch_folder());
	if (copy < 0) /* after sudo -u, $TMPDIR may be another user's */
		copy = memfd_create("input", MFD_CLOEXEC);
	copied = copy >= 0 && db_copy_to_end(source, copy);
	snprintf(path, PATH_MAX, "/proc/%d/fd/%d", getpid(), copy);
	close(source);
	return copied;
}

/* Only the node will do: an upload is nothing to a store that is opened directly. */
static struct api_response call_node(const struct db_access *access, const char *method,
				     const struct sentence *target, struct bytes body)
{
	struct api_response response = { 0 };

	if (api_call_node(access->config->management.socket,
			  &(struct api_request){ method, target->text, .body = body }, &response) &&
	    response.status != STATUS_FAILED)
		return response;
	json_decref(response.json);
	return api_error(STATUS_FAILED,
			 "the node broke off the sending of the files; nothing was changed");
}

static struct api_response send_piece(const struct db_access *access, json_t *file, int fd,
				      off_t offset, size_t len)
{
	uint8_t *piece = must_resize(NULL, len, 1);
	ssize_t count = pread(fd, piece, len, offset);
	struct sentence target = { { 0 } };
	struct api_response response;

	sentence_add(&target, "/v1/db/uploads/%s?offset=%ld", member_text(file, "upload"), offset);
	if (count == (ssize_t)len)
		response = call_node(access, "PUT", &target, (struct bytes){ piece, len });
	else
		response = api_error(
			STATUS_FAILED, "%s: %s; nothing was changed", member_text(file, "name"),
			count < 0 ? strerror(errno) : "it became shorter while it was read");
	free(piece);
	return response;
}

/*
 * Puts an upload in place of the file's path. The path stays if the node has no room for a copy, or
 * is of an earlier release: it may well be able to read the file itself.
 */
static struct api_response send_open_file(const struct db_access *access, json_t *file, int fd)
{
	off_t size = lseek(fd, 0, SEEK_END);
	struct sentence target = { { 0 } };
	struct api_response response;

	sentence_add(&target, "/v1/db/uploads?bytes=%ld", size);
	response = call_node(access, "POST", &target, NO_BYTES);
	if (response.status == STATUS_FULL || response.status == STATUS_BUSY)
		fprintf(stderr,
			"%s: warning: the node cannot take a copy, and is given the path instead: %s\n",
			member_text(file, "name"), member_text(response.json, "error"));
	if (response.status != STATUS_OK) {
		response.status = response.status == STATUS_FAILED ? STATUS_FAILED : STATUS_OK;
		return response;
	}
	set_text(file, "upload", member_text(response.json, "upload"));
	json_object_del(file, "path");
	for (off_t offset = 0; offset < size && response.status == STATUS_OK; offset += PIECE) {
		progress_draw("sending", (uint64_t)offset, (uint64_t)size);
		json_decref(response.json);
		response =
			send_piece(access, file, fd, offset, (size_t)MIN_OF(size - offset, PIECE));
	}
	progress_draw(NULL, 0, 0);
	return response;
}

static bool send_all(const struct db_access *access, json_t *files, struct api_response *refusal)
{
	JSON_EACH(file, files) {
		int fd = open(member_text(file, "path"), O_RDONLY | O_CLOEXEC);

		if (fd < 0) {
			*refusal = api_error(STATUS_INVALID, "%s: %s", member_text(file, "name"),
					     strerror(errno));
			return false;
		}
		*refusal = send_open_file(access, file, fd);
		close(fd);
		if (refusal->status != STATUS_OK)
			return false;
		json_decref(refusal->json);
	}
	return true;
}

static void delete_uploads(const struct db_access *access, json_t *files)
{
	JSON_EACH(file, files) {
		struct sentence target = { { 0 } };

		sentence_add(&target, "/v1/db/uploads/%s", member_text(file, "upload"));
		if (json_object_get(file, "upload"))
			json_decref(call_node(access, "DELETE", &target, NO_BYTES).json);
	}
}

static bool locate_all(const struct command_line *line, json_t *files, struct api_response *refusal)
{
	for (int i = 0; i < line->operand_count; i++) {
		const char *name = line->operands[i];
		char path[PATH_MAX];
		bool found = locate(name, path);
		int error = errno;

		if (found &&
		    !json_array_append_new(files, json_pack("{ss ss}", "path", path, "name", name)))
			continue;
		*refusal = api_error(STATUS_INVALID, "%s: %s", name,
				     found ? "its path is not UTF-8" : strerror(error));
		return false;
	}
	return true;
}

struct api_response db_send_files(struct db_command *command, const char *target)
{
	struct db_access *access = &command->access;
	json_t *files = json_array();
	struct api_response response;

	if (locate_all(&command->line, files, &response) && db_reach(access, &response) &&
	    (access->database || send_all(access, files, &response)))
		response = db_call_with_progress(access, target, json_pack("{sO}", "files", files));
	delete_uploads(access, files);
	json_decref(files);
	return response;
}
