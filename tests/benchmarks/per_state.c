/* The C example applied to each state's exits, which makes it uniform at order 1 from state 0. */
#define main memoryless_main
#include "peres.c"
#undef main

int main(void)
{
    char line[64], exits[2][64], spare[128];

    while (fgets(line, sizeof line, stdin)) {
        size_t counts[2] = {0, 0};
        int state = 0;
        for (const char *bit = line; *bit != '\n'; state = *bit++ - '0')
            exits[state][counts[state]++] = *bit;
        /* The last exit from the state where the input does not end is forced. */
        for (int each = 0; each < 2; each++)
            extract(exits[each], counts[each] - (each != state && counts[each] > 0), spare);
        putchar('\n');
    }
    return 0;
}
