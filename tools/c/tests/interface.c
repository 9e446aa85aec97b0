/* Tests the C interface. Its argument is the artifact of Embedded.curry. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <tadka.h>

#define CHECK(condition)                                                                                   \
    do {                                                                                                   \
        if (!(condition)) {                                                                                \
            fprintf(stderr, "line %d: %s\nlast error: %s\n", __LINE__, #condition, tadka_last_error());    \
            exit(1);                                                                                       \
        }                                                                                                  \
    } while (0)

#define FAILS(status, wanted, words) CHECK((status) == (wanted) && strstr(tadka_last_error(), words))

static tadka_program *program;

static tadka_answers *start(const char *name, const tadka_term *argument, const tadka_options *options) {
    tadka_answers *answers;
    CHECK(tadka_call(program, name, argument, argument != NULL, options, &answers) == TADKA_OK);
    return answers;
}

static const tadka_term *next(tadka_answers *answers) {
    const tadka_term *answer;
    CHECK(tadka_next(answers, &answer) == TADKA_OK);
    return answer;
}

/* The status that ends a call. */
static tadka_status ending(const char *name, const tadka_term *argument, const tadka_options *options) {
    tadka_answers *answers;
    const tadka_term *answer = NULL;
    tadka_status status = tadka_call(program, name, argument, argument != NULL, options, &answers);
    while (status == TADKA_OK) status = tadka_next(answers, &answer);
    CHECK(answer == NULL);
    tadka_answers_free(answers);
    return status;
}

static int same(const tadka_term *one, const tadka_term *other) {
    if (one->kind != other->kind || one->integer != other->integer || one->real != other->real ||
        one->length != other->length || one->count != other->count || memcmp(one->text, other->text, one->length + 1))
        return 0;
    for (size_t index = 0; index < one->count; index++)
        if (!same(&one->parts[index], &other->parts[index])) return 0;
    return 1;
}

static void scale(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    CHECK(count == 1);
    tadka_return(reply, tadka_int(arguments[0].integer * *(int *)context));
}

/* It replies in the way that its argument names. */
static void label(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    const char *way = arguments[0].text;
    tadka_term invalid = tadka_string("\xff");
    CHECK(context == NULL && count == 1 && arguments[0].kind == TADKA_STRING);
    if (!strcmp(way, "raise")) tadka_raise(reply, "no label");
    else if (!strcmp(way, "null")) tadka_raise(reply, NULL);
    else if (!strcmp(way, "wrong")) tadka_return(reply, tadka_int(1));
    else if (!strcmp(way, "invalid")) tadka_return(reply, tadka_constructor("Just", &invalid, 1));
    else if (strcmp(way, "silent")) tadka_return(reply, tadka_constructor("Just", arguments, 1));
}

static void terms_cross_both_ways(void) {
    tadka_term radius = tadka_float(1.5), shapes[] = {tadka_constructor("Circle", &radius, 1), tadka_constructor("Nowhere", NULL, 0)};
    tadka_term with_null = tadka_string("a\0λ");
    with_null.length = 4;
    tadka_term numbers[] = {tadka_int(INT64_MIN), tadka_big_int("-123456789012345678901234567890")};
    tadka_term texts[] = {tadka_string(""), with_null};
    for (int round = 0; round < 2; round++) {
        tadka_term parts[] = {numbers[round], tadka_float(-0.25), tadka_char(0x1f600), tadka_bool(round),
                              texts[round], tadka_list(shapes, 2 * round), tadka_unit()};
        tadka_term everything = tadka_tuple(parts, 7);
        tadka_answers *answers = start("same", &everything, NULL);
        CHECK(same(next(answers), &everything));
        tadka_answers_free(answers);
    }
    tadka_term variable = tadka_variable(3), one = tadka_int(1);
    tadka_answers *answers = start("negated", &variable, NULL);
    CHECK(next(answers)->parts[0].integer == 1 && next(answers)->parts[0].integer == 0);
    tadka_answers_free(answers);
    answers = start("adder", &one, NULL);
    CHECK(next(answers)->parts[0].kind == TADKA_OPAQUE);
    tadka_answers_free(answers);
}

static void *answers_come_through_a_host_function(void *unused) {
    tadka_term three = tadka_int(3);
    const tadka_term *answer;
    tadka_answers *answers = start("scaled", &three, NULL);
    for (int number = 1; number <= 3; number++) CHECK(next(answers)->integer == 10 * number);
    CHECK(tadka_next(answers, &answer) == TADKA_DONE && tadka_next(answers, &answer) == TADKA_DONE && !answer);
    tadka_answers_free(answers);
    return unused;
}

static void host_functions_can_fail(void) {
    const char *cases[][2] = {{"raise", "no label"}, {"null", "is null"}, {"wrong", "expected `Maybe String`"},
                              {"invalid", "not valid UTF-8"}, {"silent", "no reply"}};
    for (int index = 0; index < 5; index++) {
        tadka_term way = tadka_string(cases[index][0]);
        FAILS(ending("labelled", &way, NULL), TADKA_RAISED, cases[index][1]);
    }
    tadka_term empty = tadka_string("");
    CHECK(ending("labelled", &empty, NULL) == TADKA_DONE);
}

static void limits_and_errors_end_a_call(void) {
    tadka_term zero = tadka_int(0), many = tadka_int(100000000), path = tadka_string("any");
    tadka_options steps = tadka_default_options(), heap = steps, time = steps, sandbox = steps;
    steps.max_steps = 600000;
    FAILS(ending("spin", &zero, &steps), TADKA_LIMIT, "steps");
    heap.max_heap = 1 << 20;
    FAILS(ending("hoard", &many, &heap), TADKA_LIMIT, "heap");
    time.timeout_ms = 20;
    FAILS(ending("spin", &zero, &time), TADKA_LIMIT, "time");
    sandbox.sandbox = 1;
    FAILS(ending("peek", &path, &sandbox), TADKA_RAISED, "sandbox");
    FAILS(ending("broken", NULL, NULL), TADKA_RAISED, "too late");

    tadka_term code = tadka_int(42);
    const tadka_term *answer;
    tadka_answers *answers = start("leave", &code, NULL);
    CHECK(tadka_next(answers, &answer) == TADKA_EXIT && tadka_exit_code(answers) == 42);
    tadka_answers_free(answers);
}

static void options_choose_the_order_and_the_streams(void) {
    const char *arguments[] = {"two", "three"}, *text;
    size_t length;
    tadka_options options = tadka_default_options();
    options.order = TADKA_BREADTH_FIRST;
    tadka_term variable = tadka_variable(0);
    CHECK(ending("negated", &variable, &options) == TADKA_DONE);
    options.capture_output = 1;
    options.input = "one\n";
    options.input_length = 4;
    options.arguments = arguments;
    options.argument_count = 2;
    tadka_answers *answers = start("echo", NULL, &options);
    next(answers);
    CHECK(tadka_take_output(answers, &text, &length) == TADKA_OK && length == 14 && !strcmp(text, "one two three\n"));
    CHECK(tadka_take_errors(answers, &text, NULL) == TADKA_OK && !strcmp(text, "done"));
    CHECK(tadka_take_output(answers, &text, &length) == TADKA_OK && length == 0);
    tadka_answers_free(answers);
}

static void *cancel(void *answers) {
    CHECK(tadka_cancel(answers) == TADKA_OK);
    return NULL;
}

static tadka_answers *running;
static pthread_t canceller;

static void tick(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    const tadka_term *answer;
    (void)context, (void)arguments, (void)count;
    FAILS(tadka_next(running, &answer), TADKA_MISUSE, "in use");
    answers_come_through_a_host_function(NULL);
    CHECK(pthread_create(&canceller, NULL, cancel, running) == 0);
    tadka_return(reply, tadka_unit());
}

static void threads_call_and_cancel(void) {
    pthread_t threads[3];
    const tadka_term *answer;
    for (int index = 0; index < 3; index++)
        CHECK(pthread_create(&threads[index], NULL, answers_come_through_a_host_function, NULL) == 0);
    for (int index = 0; index < 3; index++) pthread_join(threads[index], NULL);
    CHECK(tadka_define(program, "tick", tick, NULL) == TADKA_OK);
    running = start("tickAndSpin", NULL, NULL);
    FAILS(tadka_next(running, &answer), TADKA_CANCELLED, "cancelled");
    pthread_join(canceller, NULL);
    tadka_answers_free(running);
}

static void mistakes_are_errors(const char *path) {
    tadka_program *other;
    tadka_answers *answers;
    const tadka_term *answer;
    const char *text, *invalid = "\xc3(";
    FAILS(tadka_load(NULL, &other), TADKA_MISUSE, "the path is null");
    FAILS(tadka_load(invalid, &other), TADKA_MISUSE, "UTF-8");
    FAILS(tadka_load(path, NULL), TADKA_MISUSE, "null");
    FAILS(tadka_load("missing.tdk", &other), TADKA_REFUSED, "missing.tdk");
    FAILS(tadka_from_bytes(NULL, 1, &other), TADKA_MISUSE, "null");
    FAILS(tadka_from_bytes("not one", 7, &other), TADKA_REFUSED, "not a Tadka artifact");
    FAILS(tadka_compile("Main.curry", invalid, NULL, 0, &other), TADKA_MISUSE, "UTF-8");
    FAILS(tadka_compile("Main.curry", "", NULL, 1, &other), TADKA_MISUSE, "null");
    CHECK(other == NULL);
    FAILS(tadka_define(NULL, "tick", tick, NULL), TADKA_MISUSE, "null");
    FAILS(tadka_define(program, NULL, tick, NULL), TADKA_MISUSE, "null");
    FAILS(tadka_define(program, "tick", NULL, NULL), TADKA_MISUSE, "null");
    FAILS(tadka_export_at(NULL, 0, &text, &text), TADKA_MISUSE, "null");
    FAILS(tadka_call(NULL, "spin", NULL, 0, NULL, &answers), TADKA_MISUSE, "null");
    FAILS(tadka_call(program, "spin", NULL, 1, NULL, &answers), TADKA_MISUSE, "null");
    FAILS(tadka_call(program, "broken", NULL, 0, NULL, NULL), TADKA_MISUSE, "null");
    FAILS(tadka_next(NULL, &answer), TADKA_MISUSE, "null");
    FAILS(tadka_cancel(NULL), TADKA_MISUSE, "null");
    FAILS(tadka_take_output(NULL, &text, NULL), TADKA_MISUSE, "null");
    FAILS(ending(NULL, NULL, NULL), TADKA_MISUSE, "null");
    FAILS(ending(invalid, NULL, NULL), TADKA_MISUSE, "UTF-8");
    FAILS(ending("missing", NULL, NULL), TADKA_REFUSED, "`missing`");
    FAILS(ending("spin", NULL, NULL), TADKA_REFUSED, "`spin` takes 1 argument");

    tadka_term word = tadka_string("word"), ring = tadka_list(&ring, 1);
    tadka_term malformed[] = {tadka_string(NULL), tadka_string(invalid), tadka_list(NULL, 1), tadka_list(&word, SIZE_MAX),
                              tadka_char(0xd800), tadka_variable(-1), tadka_make_term(0, 0, "", NULL, 0), ring};
    FAILS(ending("spin", &word, NULL), TADKA_REFUSED, "argument 1 of `spin`");
    for (int index = 0; index < 8; index++) FAILS(ending("identity", &malformed[index], NULL), TADKA_MISUSE, "argument 1: ");

    tadka_options sizeless = {0}, disordered = tadka_default_options();
    disordered.order = 9;
    FAILS(ending("broken", NULL, &sizeless), TADKA_MISUSE, "tadka_default_options");
    FAILS(ending("broken", NULL, &disordered), TADKA_MISUSE, "order");
    tadka_answers_free(NULL);
    tadka_program_free(NULL);
}

static void a_source_is_compiled(void) {
    const char *exports[] = {"twice"}, *name, *type;
    tadka_program *compiled;
    FAILS(tadka_compile("Main.curry", "twice = g", exports, 1, &compiled), TADKA_REFUSED, "`g`");
    CHECK(tadka_compile("Main.curry", "twice :: a -> [a]\ntwice x = [x, x]", exports, 1, &compiled) == TADKA_OK);
    CHECK(tadka_export_at(compiled, 0, &name, &type) == TADKA_OK && !strcmp(name, "twice") && !strcmp(type, "a -> [a]"));
    CHECK(tadka_export_at(compiled, 1, &name, &type) == TADKA_DONE);
    tadka_program_free(compiled);
}

int main(int count, char **arguments) {
    int factor = 10;
    const char *name, *type;
    CHECK(count >= 2 && !*tadka_last_error() && *tadka_version());
    CHECK(tadka_load(arguments[1], &program) == TADKA_OK);
    CHECK(tadka_host_function_at(program, 0, &name, &type) == TADKA_OK && !strcmp(type, "String -> Maybe String"));
    CHECK(tadka_define(program, "scale", scale, &factor) == TADKA_OK);
    CHECK(tadka_define(program, "label", label, NULL) == TADKA_OK);
    terms_cross_both_ways();
    answers_come_through_a_host_function(NULL);
    host_functions_can_fail();
    limits_and_errors_end_a_call();
    options_choose_the_order_and_the_streams();
    threads_call_and_cancel();
    mistakes_are_errors(arguments[1]);
    if (count > 2) a_source_is_compiled();

    tadka_term two = tadka_int(2);
    tadka_answers *outliving = start("scaled", &two, NULL);
    tadka_program_free(program);
    CHECK(next(outliving)->integer == 10);
    tadka_answers_free(outliving);
    return 0;
}
