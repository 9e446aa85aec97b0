/* Finds routes with a Curry search, over roads that a C function knows. From the repository's root:
 *
 *     cargo build --release --package tadka-c
 *     tadka build --export route,wander examples/routes/Routes.curry -o routes.tdk
 *     cc examples/routes/routes.c -I tools/c/include target/release/libtadka.a -lm -o routes
 *     ./routes routes.tdk
 */

#include <inttypes.h>
#include <stdio.h>
#include <tadka.h>

enum { ROADS = 4 };

static const struct {
    const char *ends[2];
    int length;
} roads[ROADS] = {
    {{"Pune", "Satara"}, 112}, {{"Satara", "Kolhapur"}, 122}, {{"Pune", "Ratnagiri"}, 304}, {{"Ratnagiri", "Kolhapur"}, 130}};

static void neighbours(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    tadka_term pairs[ROADS][2], onward[ROADS];
    size_t found = 0;
    (void)context, (void)count;
    for (int road = 0; road < ROADS; road++)
        for (int end = 0; end < 2; end++)
            if (strcmp(roads[road].ends[end], arguments[0].text) == 0) {
                pairs[found][0] = tadka_string(roads[road].ends[1 - end]);
                pairs[found][1] = tadka_int(roads[road].length);
                onward[found] = tadka_tuple(pairs[found], 2);
                found++;
            }
    tadka_return(reply, tadka_list(onward, found));
}

/* Prints each route that a function finds, and gives the status that ended them. */
static tadka_status print_routes(const tadka_program *program, const char *name, const tadka_term *towns, size_t count) {
    tadka_options options = tadka_default_options();
    options.max_steps = 10000;
    tadka_answers *answers;
    const tadka_term *answer;
    tadka_status status = tadka_call(program, name, towns, count, &options, &answers);
    while (status == TADKA_OK && (status = tadka_next(answers, &answer)) == TADKA_OK) {
        printf("%" PRId64 " km:", answer->parts[1].integer);
        for (size_t town = 0; town < answer->parts[0].count; town++) printf(" %s", answer->parts[0].parts[town].text);
        printf("\n");
    }
    tadka_answers_free(answers);
    return status;
}

int main(int count, char **arguments) {
    tadka_term towns[] = {tadka_string("Pune"), tadka_string("Kolhapur")};
    tadka_program *program;
    int worked = tadka_load(count > 1 ? arguments[1] : "routes.tdk", &program) == TADKA_OK &&
                 tadka_define(program, "neighbours", neighbours, NULL) == TADKA_OK &&
                 print_routes(program, "route", towns, 2) == TADKA_DONE &&
                 print_routes(program, "wander", towns, 1) == TADKA_LIMIT;
    if (worked) puts("wandering met its limit");
    else fprintf(stderr, "error: %s\n", tadka_last_error());
    tadka_program_free(program);
    return !worked;
}
