/* The longest common subsequence of pseudo-random strings, in two rows of integers.  See lcs.scm. */
#include <stdio.h>
#include <stdlib.h>

static long seed = 1;

static long random_below(long limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static char *random_string(long size) {
    char *text = malloc(size);
    for (long i = 0; i < size; i++) text[i] = "ACGT"[random_below(4)];
    return text;
}

static long max(long x, long y) { return x > y ? x : y; }

static long lcs_length(const char *a, long m, const char *b, long n) {
    long *above = calloc(n + 1, sizeof(long)), *row = calloc(n + 1, sizeof(long));
    for (long i = 0; i < m; i++) {
        char letter = a[i];
        for (long j = 0; j < n; j++) row[j + 1] = letter == b[j] ? above[j] + 1 : max(above[j + 1], row[j]);
        long *spare = above;
        above = row;
        row = spare;
    }
    long length = above[n];
    free(above);
    free(row);
    return length;
}

int main(void) {
    long size, pairs, total = 0;
    if (scanf("%ld %ld", &size, &pairs) != 2) return 1;
    for (long p = 0; p < pairs; p++) {
        char *a = random_string(size);
        char *b = random_string(size);
        total += lcs_length(a, size, b, size);
        free(a);
        free(b);
    }
    printf("%ld\n", total);
    return 0;
}
