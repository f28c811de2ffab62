/* Peres's extractor as a fairdie filter: a line of bits in, a line of bits out.
 *
 *   cc -O2 -o peres peres.c && fairdie check -- ./peres
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Von Neumann's bits, then those of the pairs' XORs, then those of the equal pairs.
 * `spare` needs room for 2 * count characters. */
static void extract(const char *bits, size_t count, char *spare)
{
    size_t pairs = count / 2, equal = 0;
    char *xors = spare, *repeats = spare + pairs;

    if (pairs == 0)
        return;
    for (size_t i = 0; i < pairs; i++) {
        char first = bits[2 * i], second = bits[2 * i + 1];
        xors[i] = first == second ? '0' : '1';
        if (first == second)
            repeats[equal++] = first;
        else
            putchar(first);
    }
    extract(xors, pairs, spare + 2 * pairs);
    extract(repeats, equal, spare + 2 * pairs);
}

int main(void)
{
    char *line = NULL;
    size_t room = 0;

    while (getline(&line, &room, stdin) != -1) {
        size_t count = strspn(line, "01");
        char *spare = malloc(2 * count + 1);
        if (spare == NULL)
            return EXIT_FAILURE;
        extract(line, count, spare);
        putchar('\n');
        free(spare);
    }
    free(line);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
