/* Runs Curry from C, and C from Curry. docs/c.md is the manual.
 *
 * Ownership has three rules:
 *   1. Whatever you pass in stays yours. Tadka copies what it needs before the function returns.
 *   2. A tadka_program and a tadka_answers are yours to free, once each and in any order.
 *   3. Every other pointer that Tadka gives is borrowed. Its function says for how long.
 *
 * All text is UTF-8. A null pointer or invalid UTF-8 gives TADKA_MISUSE, and no function unwinds.
 * A plugin uses only the first three parts, and links to nothing.
 */
#ifndef TADKA_H
#define TADKA_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Terms ---- */

enum {
    TADKA_INT = 1,         /* integer */
    TADKA_BIG_INT = 2,     /* text: the decimal digits of an integer past 64 bits, after a minus if it is negative */
    TADKA_FLOAT = 3,       /* real */
    TADKA_CHAR = 4,        /* integer: the code point */
    TADKA_BOOL = 5,        /* integer: 0 or not */
    TADKA_STRING = 6,      /* text */
    TADKA_LIST = 7,        /* parts */
    TADKA_TUPLE = 8,       /* parts; with none, () */
    TADKA_CONSTRUCTOR = 9, /* text: the name; parts: the fields */
    TADKA_VARIABLE = 10,   /* integer: in one answer or one call, equal numbers are the same free variable */
    TADKA_OPAQUE = 11      /* a function or an IORef, which cannot be given back */
};

/* A Curry value in normal form, nested at most 1,000 deep. It is plain data, and nothing in it is ever freed by you.
 * In a term that Tadka gives, text is never null, and has a null byte after its length. */
typedef struct tadka_term {
    int32_t kind;
    int64_t integer;
    double real;
    const char *text;
    size_t length; /* of text, in bytes */
    const struct tadka_term *parts;
    size_t count; /* of parts */
} tadka_term;

static inline tadka_term tadka_make_term(int32_t kind, int64_t integer, const char *text, const tadka_term *parts,
                                         size_t count) {
    /* A null text gets a length, so that Tadka refuses it. */
    tadka_term term = {kind, integer, 0.0, text, text ? strlen(text) : 1, parts, count};
    return term;
}

static inline tadka_term tadka_int(int64_t number) { return tadka_make_term(TADKA_INT, number, "", NULL, 0); }
static inline tadka_term tadka_big_int(const char *digits) { return tadka_make_term(TADKA_BIG_INT, 0, digits, NULL, 0); }
static inline tadka_term tadka_char(uint32_t code) { return tadka_make_term(TADKA_CHAR, code, "", NULL, 0); }
static inline tadka_term tadka_bool(int truth) { return tadka_make_term(TADKA_BOOL, truth != 0, "", NULL, 0); }
static inline tadka_term tadka_string(const char *text) { return tadka_make_term(TADKA_STRING, 0, text, NULL, 0); }
static inline tadka_term tadka_variable(int64_t number) { return tadka_make_term(TADKA_VARIABLE, number, "", NULL, 0); }
static inline tadka_term tadka_unit(void) { return tadka_make_term(TADKA_TUPLE, 0, "", NULL, 0); }

static inline tadka_term tadka_float(double real) {
    tadka_term term = tadka_make_term(TADKA_FLOAT, 0, "", NULL, 0);
    term.real = real;
    return term;
}

static inline tadka_term tadka_list(const tadka_term *items, size_t count) {
    return tadka_make_term(TADKA_LIST, 0, "", items, count);
}

static inline tadka_term tadka_tuple(const tadka_term *components, size_t count) {
    return tadka_make_term(TADKA_TUPLE, 0, "", components, count);
}

static inline tadka_term tadka_constructor(const char *name, const tadka_term *fields, size_t count) {
    return tadka_make_term(TADKA_CONSTRUCTOR, 0, name, fields, count);
}

/* ---- Host functions ---- */

/* Takes what a host function gives. Use it through tadka_return and tadka_raise, before the function returns. */
typedef struct tadka_reply {
    void (*give)(struct tadka_reply *reply, const tadka_term *result);
    void (*fail)(struct tadka_reply *reply, const char *message);
} tadka_reply;

/* The result is copied at once, so its parts may lie on the stack. */
static inline void tadka_return(tadka_reply *reply, tadka_term result) { reply->give(reply, &result); }

/* Raises an IOError in the Curry program. */
static inline void tadka_raise(tadka_reply *reply, const char *message) { reply->fail(reply, message); }

/* Supplies an `external` operation. The arguments are borrowed until it returns. Of several replies the last counts, and
 * none is an error. It must not throw or longjmp. It runs on the thread of the call, so on several at once if they do. */
typedef void tadka_function(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply);

/* ---- Plugins ---- */

#define TADKA_PLUGIN_VERSION 1

typedef struct tadka_external {
    const char *name;
    tadka_function *function;
    void *context;
} tadka_external;

typedef struct tadka_plugin {
    uint32_t version; /* TADKA_PLUGIN_VERSION */
    const tadka_external *externals;
    size_t count;
} tadka_plugin;

#ifdef _WIN32
#define TADKA_PLUGIN_EXPORT __declspec(dllexport)
#else
#define TADKA_PLUGIN_EXPORT __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
#define TADKA_PLUGIN_LINKAGE extern "C"
#else
#define TADKA_PLUGIN_LINKAGE
#endif

/* Defines the entry of a plugin, from a static array of tadka_external. A plugin that must prepare something writes the
 * entry itself: it is called once, and may give null to decline. */
#define TADKA_PLUGIN(table)                                                                               \
    TADKA_PLUGIN_LINKAGE TADKA_PLUGIN_EXPORT const tadka_plugin *tadka_plugin_entry(void);                \
    TADKA_PLUGIN_LINKAGE TADKA_PLUGIN_EXPORT const tadka_plugin *tadka_plugin_entry(void) {               \
        static const tadka_plugin plugin = {TADKA_PLUGIN_VERSION, table, sizeof table / sizeof table[0]}; \
        return &plugin;                                                                                   \
    }

/* ---- Errors ---- */

typedef int32_t tadka_status;

enum {
    TADKA_OK = 0,
    TADKA_DONE = 1,      /* there are no more answers, or no more signatures */
    TADKA_MISUSE = 2,    /* a null pointer, invalid UTF-8, a malformed term or option, or answers that are in use */
    TADKA_REFUSED = 3,   /* the source or the artifact is bad, or the call does not fit the exports */
    TADKA_RAISED = 4,    /* the program raised an error and did not catch it */
    TADKA_LIMIT = 5,     /* the heap, the stack, the steps, the time or the captured output reached its limit */
    TADKA_EXIT = 6,      /* the program called exitWith; see tadka_exit_code */
    TADKA_CANCELLED = 7, /* see tadka_cancel */
    TADKA_PANIC = 8      /* a fault in Tadka itself */
};

/* The message of this thread's last status past TADKA_DONE, or "". It is borrowed until the next such status. */
const char *tadka_last_error(void);

/* Such as "0.1.0". */
const char *tadka_version(void);

/* ---- Programs ---- */

/* Any number of threads may use one at once. */
typedef struct tadka_program tadka_program;

/* Each sets *program, to null if it fails. Artifacts come from `tadka build --export NAME,...`. */
tadka_status tadka_load(const char *path, tadka_program **program);
tadka_status tadka_from_bytes(const void *bytes, size_t length, tadka_program **program);

/* Compiles a module. Imports are looked for beside the path, which need not exist. */
tadka_status tadka_compile(const char *path, const char *source, const char *const *exports, size_t count,
                           tadka_program **program);

/* The name and the type of an export or a host function, counted from 0, or else TADKA_DONE. The texts are borrowed from
 * the program. An artifact of version 1 records none. */
tadka_status tadka_export_at(const tadka_program *program, size_t index, const char **name, const char **type);
tadka_status tadka_host_function_at(const tadka_program *program, size_t index, const char **name, const char **type);

/* Supplies `name external` to the calls that start later. The context must outlive those. */
tadka_status tadka_define(tadka_program *program, const char *name, tadka_function *function, void *context);

/* Null is allowed. Answers that are still open go on working. */
void tadka_program_free(tadka_program *program);

/* ---- Calls ---- */

enum { TADKA_DEPTH_FIRST = 0, TADKA_BREADTH_FIRST = 1, TADKA_ITERATIVE_DEEPENING = 2, TADKA_FAIR = 3 };

/* Zero is the default of each field but the first. Later versions add fields at the end. */
typedef struct tadka_options {
    size_t size;            /* sizeof (tadka_options) */
    uint64_t max_heap;      /* in bytes */
    uint64_t max_stack;     /* in bytes */
    uint64_t max_steps;     /* calls, evaluations of thunks, turns of loops and failures */
    uint64_t timeout_ms;    /* counted from tadka_call */
    int32_t sandbox;        /* allows no files, processes, network or environment */
    int32_t order;          /* of the search */
    int32_t capture_output; /* keeps it for tadka_take_output and tadka_take_errors */
    const char *input;      /* all of standard input; null for the process's own */
    size_t input_length;
    const char *const *arguments; /* what getArgs gives */
    size_t argument_count;
} tadka_options;

static inline tadka_options tadka_default_options(void) {
    tadka_options options;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    return options;
}

/* One thread at a time may use one, but any may cancel it. */
typedef struct tadka_answers tadka_answers;

/* Starts a call of an export, which does no work until tadka_next. The options may be null. Sets *answers, to null if it
 * fails. */
tadka_status tadka_call(const tadka_program *program, const char *name, const tadka_term *arguments, size_t count,
                        const tadka_options *options, tadka_answers **answers);

/* Sets *answer to the next answer, which is borrowed until the next tadka_next or tadka_answers_free. With any other status
 * than TADKA_OK it is null. After an error of the program, only TADKA_DONE follows. */
tadka_status tadka_next(tadka_answers *answers, const tadka_term **answer);

/* Ends the call soon, with TADKA_CANCELLED. It may be called from any thread, and from a signal handler. */
tadka_status tadka_cancel(tadka_answers *answers);

/* What has been captured since the last time. It has a null byte after its length, and is borrowed until the next call of the
 * same function or tadka_answers_free. The length may be null. */
tadka_status tadka_take_output(tadka_answers *answers, const char **text, size_t *length);
tadka_status tadka_take_errors(tadka_answers *answers, const char **text, size_t *length);

/* After TADKA_EXIT, the program's code; otherwise 0. */
int32_t tadka_exit_code(const tadka_answers *answers);

/* Null is allowed. */
void tadka_answers_free(tadka_answers *answers);

#ifdef __cplusplus
}
#endif

#endif
