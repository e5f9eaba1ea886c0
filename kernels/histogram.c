/* Adds a pattern to pixels, blurs them, counts the levels and equalizes them.  See histogram.scm. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void add_pattern(uint8_t *pixels, long size, long phase) {
    for (long i = 0; i < size; i++) pixels[i] += i ^ phase;
}

static void blur(uint8_t *out, const uint8_t *pixels, long size) {
    for (long i = 1; i < size - 1; i++) out[i] = (pixels[i - 1] + 2 * pixels[i] + pixels[i + 1]) / 4;
}

static void histogram(long *counts, const uint8_t *pixels, long size) {
    memset(counts, 0, 256 * sizeof *counts);
    for (long i = 0; i < size; i++) counts[pixels[i]]++;
}

/* Maps each level to the share of the pixels that are no brighter. */
static void equalize(uint8_t *out, const uint8_t *pixels, long size) {
    long counts[256], seen = 0;
    uint8_t table[256];
    histogram(counts, pixels, size);
    for (int level = 0; level < 256; level++) {
        seen += counts[level];
        table[level] = 255 * seen / size;
    }
    for (long i = 0; i < size; i++) out[i] = table[pixels[i]];
}

int main(void) {
    long size, rounds, counts[256], total = 0, commonest = 0;
    if (scanf("%ld %ld", &size, &rounds) != 2) return 1;
    uint8_t *pixels = malloc(size), *blurred = calloc(size, 1);
    for (long i = 0; i < size; i++) pixels[i] = i * i % 251;
    for (long r = 0; r < rounds; r++) {
        add_pattern(pixels, size, r);
        blur(blurred, pixels, size);
        equalize(pixels, blurred, size);
    }
    for (long i = 0; i < size; i++) total += pixels[i];
    histogram(counts, pixels, size);
    for (int level = 0; level < 256; level++)
        if (counts[level] > commonest) commonest = counts[level];
    printf("%ld\n%ld\n", total, commonest);
    return 0;
}
