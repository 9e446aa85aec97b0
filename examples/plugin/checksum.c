/* A plugin that supplies the `external` operation of Collisions.curry. From the repository's root:
 *
 *     cc -shared -fPIC examples/plugin/checksum.c -I tools/c/include -o checksum.so
 *     tadka run --plugin checksum.so examples/plugin/Collisions.curry
 */

#include <tadka.h>

/* Adler-32. */
static void checksum(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    uint32_t low = 1, high = 0;
    (void)context;
    if (count != 1 || arguments[0].kind != TADKA_STRING) {
        tadka_raise(reply, "`checksum` takes one string");
        return;
    }
    for (size_t index = 0; index < arguments[0].length; index++) {
        low = (low + (unsigned char)arguments[0].text[index]) % 65521;
        high = (high + low) % 65521;
    }
    tadka_return(reply, tadka_int(high << 16 | low));
}

static const tadka_external externals[] = {{"checksum", checksum, NULL}};

TADKA_PLUGIN(externals)
