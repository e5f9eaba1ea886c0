/* The generator xoshiro256** estimates pi from points in a square.  See xoshiro.scm. */
#include <stdint.h>
#include <stdio.h>

typedef struct { uint64_t s0, s1, s2, s3; } Generator;

static uint64_t rotl(uint64_t x, int n) { return x << n | x >> (64 - n); }

static uint64_t next(Generator *g) {
    uint64_t s0 = g->s0, s1 = g->s1, s2 = g->s2 ^ s0, s3 = g->s3 ^ s1;
    g->s0 = s0 ^ s3;
    g->s1 = s1 ^ s2;
    g->s2 = s2 ^ s1 << 17;
    g->s3 = rotl(s3, 45);
    return rotl(s1 * 5, 7) * 9;
}

/* The top 53 bits make a double from 0 up to 1. */
static double uniform(Generator *g) { return (double)(next(g) >> 11) / 9007199254740992.0; }

static long count_inside(Generator *g, long points) {
    long inside = 0;
    for (long i = 0; i < points; i++) {
        double x = uniform(g);
        double y = uniform(g);
        if (x * x + y * y < 1.0) inside++;
    }
    return inside;
}

int main(void) {
    long points;
    if (scanf("%ld", &points) != 1) return 1;
    Generator g = {0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f, 0xf88bb8a8724c81ec};
    long inside = count_inside(&g, points);
    printf("%ld\n%ld\n", inside, 4000000 * inside / points);
    return 0;
}
