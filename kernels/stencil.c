/* Heat spreads over a square plate with one hot edge, by Jacobi's iteration.  See stencil.scm. */
#include <stdio.h>
#include <stdlib.h>

static double *make_plate(long n) {
    double *plate = malloc(n * n * sizeof *plate);
    for (long i = 0; i < n * n; i++) plate[i] = 20.0;
    for (long j = 0; j < n; j++) plate[j] = 100.0;
    return plate;
}

static void relax(double *new, const double *old, long n) {
    for (long i = 1; i < n - 1; i++)
        for (long j = 1; j < n - 1; j++)
            new[i * n + j] =
                0.25 * (old[(i - 1) * n + j] + old[(i + 1) * n + j] + old[i * n + j - 1] + old[i * n + j + 1]);
}

static double mean(const double *plate, long length) {
    double total = 0.0;
    for (long i = 0; i < length; i++) total += plate[i];
    return total / (double)length;
}

int main(void) {
    long n, steps;
    if (scanf("%ld %ld", &n, &steps) != 2) return 1;
    double *old = make_plate(n), *new = make_plate(n);
    for (long step = 0; step < steps; step++) {
        relax(new, old, n);
        double *spare = old;
        old = new;
        new = spare;
    }
    printf("%ld\n", (long)(1e6 * mean(old, n * n)));
    return 0;
}
