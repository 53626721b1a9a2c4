/*
 * The steps taken for one message. A step is a constant sentence and the values for its `{}`, so
 * recording one formats nothing; the control core does that.
 */
#pragma once

#include "codecs/ss7/sccp_address.h"
#include "config/yaml/option.h"
#include "dataplane/message/reasons.h"

#define TRACE_MAX_STEPS 64
#define TRACE_MAX_VALUES 6

struct trace_value {
	enum {
		TRACE_TEXT, /* a constant, or text in the configuration */
		TRACE_NUMBER,
		TRACE_DIGITS,
		TRACE_POINT_CODE,
		TRACE_ADDRESS,
		TRACE_LINE, /* of the configuration file */
	} kind;
	union {
		const char *text;
		int64_t number;
		struct digits digits;
		struct point_code point_code;
		struct sccp_address address;
	};
};

struct trace {
	struct trace_step {
		const char *stage;
		const char *sentence;
		struct trace_value values[TRACE_MAX_VALUES];
	} steps[TRACE_MAX_STEPS];
	unsigned count;
	bool reasons[REASON_COUNT]; /* all that were noted on the way */
};

static inline struct trace *trace_start(struct trace *trace)
{
	trace->count = 0;
	memset(trace->reasons, 0, sizeof(trace->reasons));
	return trace;
}

/* A build with -DTRACING=0 records nothing. It serves only to measure what being ready costs. */
#ifndef TRACING
#define TRACING 1
#endif
#define IS_TRACED(message) (TRACING && UNLIKELY((message)->trace))

/* TRACE(message, "gtt", "{} leads to {}", digits, point_code). It takes 1 to 6 values. */
#define TRACE(message, stage, sentence, ...)                                                       \
	do {                                                                                       \
		if (IS_TRACED(message))                                                            \
			trace_add((message)->trace,                                                \
				  &(struct trace_step){                                            \
					  stage, sentence, { TRACE_6(__VA_ARGS__) } });            \
	} while (0)

void trace_add(struct trace *trace, const struct trace_step *step) SELDOM;

/* clang-format off */
#define TRACE_6(first, ...) TRACE_VALUE(first) __VA_OPT__(, TRACE_5(__VA_ARGS__))
#define TRACE_5(first, ...) TRACE_VALUE(first) __VA_OPT__(, TRACE_4(__VA_ARGS__))
#define TRACE_4(first, ...) TRACE_VALUE(first) __VA_OPT__(, TRACE_3(__VA_ARGS__))
#define TRACE_3(first, ...) TRACE_VALUE(first) __VA_OPT__(, TRACE_2(__VA_ARGS__))
#define TRACE_2(first, ...) TRACE_VALUE(first) __VA_OPT__(, TRACE_VALUE(__VA_ARGS__))
#define TRACE_VALUE(value) _Generic((value), \
	char *: trace_text, \
	const char *: trace_text, \
	struct digits: trace_digits, \
	struct point_code: trace_point_code, \
	struct sccp_address: trace_address, \
	struct origin: trace_line, \
	default: trace_number)(value)
/* clang-format on */

static inline struct trace_value trace_text(const char *text)
{
	return (struct trace_value){ TRACE_TEXT, .text = text };
}

static inline struct trace_value trace_number(int64_t number)
{
	return (struct trace_value){ TRACE_NUMBER, .number = number };
}

static inline struct trace_value trace_digits(struct digits digits)
{
	return (struct trace_value){ TRACE_DIGITS, .digits = digits };
}

static inline struct trace_value trace_point_code(struct point_code pc)
{
	return (struct trace_value){ TRACE_POINT_CODE, .point_code = pc };
}

static inline struct trace_value trace_address(struct sccp_address address)
{
	return (struct trace_value){ TRACE_ADDRESS, .address = address };
}

/* The number of the file is above that of the line. */
static inline struct trace_value trace_line(struct origin origin)
{
	return (struct trace_value){ TRACE_LINE,
				     .number = (int64_t)origin.file << 32 | origin.line };
}
