/* Elias's extractor on lines of up to 32 bits, by tables, so that a long sweep waits for the gate
 * and not for its subject. Its ranges add up to the whole class, which takes the most counters.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 32, CHUNK = 1 << 16 };

static uint32_t binomial[LONGEST + 1][LONGEST + 2];
/* What a byte adds to the rank, by its place from the end, the ones after it, and its value. */
static uint32_t rank_part[4][LONGEST - 7][256];
static char spelled[256][8];
static int ones_in[256];

static void fill_tables(void)
{
    for (int n = 0; n <= LONGEST; n++)
        for (int k = 0; k <= n; k++)
            binomial[n][k] = k ? binomial[n - 1][k - 1] + binomial[n - 1][k] : 1;
    for (int byte = 0; byte < 256; byte++)
        for (int bit = 0; bit < 8; bit++) {
            int set = byte >> bit & 1;
            spelled[byte][7 - bit] = (char)('0' + set);
            ones_in[byte] += set;
            for (int place = 0; place < 4 && set; place++)
                for (int after = 0; after <= 8 * place; after++)
                    rank_part[place][after][byte] += binomial[8 * place + bit][after + ones_in[byte]];
        }
}

/* Read eight digits as a byte, the first as its highest bit. */
static uint32_t packed(const unsigned char *digits)
{
    uint64_t word = (uint64_t)digits[0] | (uint64_t)digits[1] << 8 | (uint64_t)digits[2] << 16 |
                    (uint64_t)digits[3] << 24 | (uint64_t)digits[4] << 32 |
                    (uint64_t)digits[5] << 40 | (uint64_t)digits[6] << 48 | (uint64_t)digits[7] << 56;
    return (uint32_t)((word & 0x0101010101010101) * 0x8040201008040201 >> 56);
}

/* Write the answer to a line, and return where it ends. Both buffers have 32 bytes to spare. */
static char *answer(const unsigned char *line, int length, char *out)
{
    uint64_t bits = 0;
    uint32_t rank = 0;
    int ones = 0, width = 0;

    for (int at = 0; at < LONGEST; at += 8)
        bits = bits << 8 | packed(line + at);
    bits >>= LONGEST - length;
    for (int place = 0; place < 4; place++, bits >>= 8) {
        rank += rank_part[place][ones][bits & 255];
        ones += ones_in[bits & 255];
    }
    /* The rank's block is the highest bit in which it differs from the class's size. */
    width = 31 - __builtin_clz(rank ^ binomial[length][ones]);
    bits = (uint64_t)rank << (LONGEST - width);
    for (int at = 0; at < LONGEST; at += 8)
        memcpy(out + at, spelled[bits >> (24 - at) & 255], 8);
    out[width] = '\n';
    return out + width + 1;
}

int main(void)
{
    static unsigned char in[CHUNK + LONGEST];
    static char out[CHUNK + LONGEST];
    size_t held = 0, got;

    fill_tables();
    while ((got = fread(in + held, 1, CHUNK - held, stdin))) {
        unsigned char *line = in, *stop = in + held + got, *end;
        char *written = out;
        for (; (end = memchr(line, '\n', (size_t)(stop - line))); line = end + 1) {
            if (end - line > LONGEST)
                return 1;
            written = answer(line, (int)(end - line), written);
        }
        fwrite(out, 1, (size_t)(written - out), stdout);
        held = (size_t)(stop - line);
        memmove(in, line, held);
    }
    return held || fflush(stdout);
}
