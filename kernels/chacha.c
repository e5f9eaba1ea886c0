/* The block function of ChaCha20.  See chacha.scm. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static inline uint32_t rotl(uint32_t x, int n) { return x << n | x >> (32 - n); }

static inline void step(uint32_t *x, int sum, int addend, int rotated, int distance) {
    x[sum] += x[addend];
    x[rotated] = rotl(x[rotated] ^ x[sum], distance);
}

static inline void quarter_round(uint32_t *x, int a, int b, int c, int d) {
    step(x, a, b, d, 16);
    step(x, c, d, b, 12);
    step(x, a, b, d, 8);
    step(x, c, d, b, 7);
}

static void block(uint32_t *x, const uint32_t *state) {
    memcpy(x, state, 16 * sizeof *x);
    for (int i = 0; i < 10; i++) {
        quarter_round(x, 0, 4, 8, 12);
        quarter_round(x, 1, 5, 9, 13);
        quarter_round(x, 2, 6, 10, 14);
        quarter_round(x, 3, 7, 11, 15);
        quarter_round(x, 0, 5, 10, 15);
        quarter_round(x, 1, 6, 11, 12);
        quarter_round(x, 2, 7, 8, 13);
        quarter_round(x, 3, 4, 9, 14);
    }
    for (int i = 0; i < 16; i++) x[i] += state[i];
}

int main(void) {
    long blocks;
    if (scanf("%ld", &blocks) != 1) return 1;
    uint32_t state[16] = {
        0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, 0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c,
        0x13121110, 0x17161514, 0x1b1a1918, 0x1f1e1d1c, 0, 0x09000000, 0x4a000000, 0};
    uint32_t x[16], digest[16] = {0};
    for (long counter = 1; counter <= blocks; counter++) {
        state[12] = counter;
        block(x, state);
        for (int i = 0; i < 16; i++) digest[i] ^= x[i];
    }
    for (int i = 0; i < 16; i++) printf("%u\n", digest[i]);
    return 0;
}
