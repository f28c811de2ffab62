/* A firmware debiaser with a state token, so that fairdie can prove it at every length.
 *
 *     cc -O2 -o debias debias.c && fairdie check -- ./debias
 *
 * It is von Neumann's, and stops for good if the source seems stuck. Built with -DKEEP_GOING, it
 * passes a raw bit instead: a fault that no input of fewer than 200 bits shows.
 */
#include <stdio.h>

enum { PATIENCE = 100, NONE = 2 };

struct debiaser {
    int first;       /* The first bit of a pair, or NONE. */
    int equal_pairs; /* How many have come in a row. */
};

static const struct debiaser FRESH = {NONE, 0};

/* Take one raw bit, and return an output bit or NONE. */
static int feed(struct debiaser *debiaser, int bit)
{
    int first = debiaser->first;
    if (debiaser->equal_pairs == PATIENCE)
        return NONE;
    if (first == NONE) {
        debiaser->first = bit;
        return NONE;
    }
    debiaser->first = NONE;
    debiaser->equal_pairs = first == bit ? debiaser->equal_pairs + 1 : 0;
#ifdef KEEP_GOING
    if (debiaser->equal_pairs == PATIENCE) {
        debiaser->equal_pairs = 0;
        return bit;
    }
#endif
    return first == bit ? NONE : first;
}

int main(void)
{
    struct debiaser debiaser = FRESH;
    for (int c; (c = getchar()) != EOF;) {
        if (c == '\n') {
            printf(" @%d.%d\n", debiaser.first, debiaser.equal_pairs);
            debiaser = FRESH;
        } else {
            int out = feed(&debiaser, c - '0');
            if (out != NONE)
                putchar('0' + out);
        }
    }
    return 0;
}
