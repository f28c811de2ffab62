/* Procedure G2 for memoryless bits and a range of 3, on lines of up to 1,024 bits. */
#include <stdio.h>

enum { RANGE = 3, DEEPEST = 1024 };

/* The undecided members of the class with n bits and k ones, at [n][k + 1]: its size mod RANGE. */
static unsigned char undecided[DEEPEST + 1][DEEPEST + 2];

static void answer(const char *bits)
{
    int ones = 0, index = 0;

    for (int n = 0; n < DEEPEST && (bits[n] == '0' || bits[n] == '1'); n++) {
        int bit = bits[n] - '0';
        ones += bit;
        int with_zero = undecided[n][ones + 1], with_one = undecided[n][ones];
        index += bit * with_zero;
        if (with_zero + with_one < RANGE)
            continue;
        if (index < RANGE) {
            printf("%d %d\n", index, n + 1);
            return;
        }
        index -= RANGE;
    }
    puts("-");
}

int main(void)
{
    static char line[DEEPEST + 2];

    undecided[0][1] = 1;
    for (int n = 1; n <= DEEPEST; n++)
        for (int k = 1; k <= n + 1; k++)
            undecided[n][k] = (undecided[n - 1][k - 1] + undecided[n - 1][k]) % RANGE;
    while (fgets(line, sizeof line, stdin))
        answer(line);
    return fflush(stdout) != 0;
}
