#include "control/cli/commands.h"

#include <errno.h>
#include <signal.h>

static const struct command {
	const char *name;
	enum exit_status (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "demo", command_demo, "Run a node and its traffic for a few seconds" },
	{ "init", command_init, "Write a configuration to start from" },
	{ "migrate", command_migrate, "Write a configuration from an EAGLE's commands and tables" },
	{ "check", command_check, "Validate a configuration and the files that it loads" },
	{ "doctor", command_doctor, "Check that this host has what a configuration needs" },
	{ "run", command_run, "Run the node" },
	{ "status", command_status, "Show the running node's links, routes and services" },
	{ "alarms", command_alarms, "Show what is wrong" },
	{ "events", command_events, "Show the last lines of its log" },
	{ "measurements", command_measurements, "Write its measurements as CSV" },
	{ "records", command_records, "Show what became of the queries for a number" },
	{ "accounting", command_accounting, "Show the messages and octets of each period" },
	{ "explain", command_explain, "Tell each step taken for a message" },
	{ "trace", command_trace, "Explain live messages" },
	{ "capture", command_capture, "Write the frames of the DPDK ports to a file" },
	{ "replay", command_replay,
	  "Run a capture through the engine, or compare two configurations" },
	{ "reload", command_reload, "Put the changed files in force" },
	{ "config", command_config, "Read, change or roll back the configuration" },
	{ "disable", command_disable, "Take a link, subsystem or service out of use" },
	{ "enable", command_enable, "Put it back in use" },
	{ "db", command_db, "Read and change the number database" },
	{ "user", command_user, "List and change the users of the API and the console" },
	{ "audit-log", command_audit_log, "Show who changed what" },
	{ "reference", command_reference, "List every option, or every counter and UIM" },
};

static void print_usage(FILE *out)
{
	fputs("Usage: sigport COMMAND [ARGUMENTS]\n\nAn SS7/SIGTRAN number portability node.\n\n",
	      out);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-13s %s\n", commands[i].name, commands[i].summary);
	fputs("\n\"sigport COMMAND --help\" tells more.\n", out);
}

static enum exit_status dispatch(int argc, char **argv)
{
	struct guess guess = { .given = argv[0] };

	if (strcmp(argv[0], "--help") == 0 || strcmp(argv[0], "-h") == 0 ||
	    strcmp(argv[0], "help") == 0) {
		print_usage(stdout);
		return EXIT_OK;
	}
	if (strcmp(argv[0], "--version") == 0) {
		puts("sigport " SIGPORT_VERSION);
		return EXIT_OK;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(argv[0], commands[i].name) == 0)
			return commands[i].run(argc, argv);
		guess_offer(&guess, commands[i].name);
	}
	fprintf(stderr, "sigport: \"%.60s\" is not one of %s%s\n", argv[0], guess.offered.text,
		guess_hint(&guess).text);
	return EXIT_USAGE;
}

int main(int argc, char **argv)
{
	enum exit_status status;

	signal(SIGXFSZ, SIG_IGN); /* a file at its size limit fails its write, like a full disk */
	if (argc < 2) {
		print_usage(stderr);
		return EXIT_USAGE;
	}
	status = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) == 0 && !ferror(stdout))
		return status;
	fprintf(stderr, "sigport: standard output: %s\n", strerror(errno));
	return EXIT_FAILED;
}
