/* A conditioner shaped like a device: a health test, a core, and a packer, with at most one slip.
 *
 *   device CORE SIZE WORD HEALTH SLIP AMOUNT KIND
 *
 * SIZE is Elias's block or the die's faces, and WORD the packer's width. HEALTH, unless 0, silences
 * an input in which either bit is rarer than 1 in HEALTH. That depends on the class alone, so it is
 * sound. KIND is fvr, or vfr to give only the first word. devices.py says what each slip does.
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 1 << 17, ROOM = 16 * LONGEST, ROWS = 129, DEEPEST = 512 };
typedef unsigned __int128 wide;

static const char *slip_name;
static int size, word, health, amount;
static char out[ROOM];
static int consumed_at[ROOM], count;
static wide binomial[ROWS][ROWS];

static int slip(const char *name) { return strcmp(slip_name, name) == 0; }

static void emit(int bit, int consumed)
{
    consumed_at[count] = consumed;
    out[count++] = (char)bit;
}

static wide narrowed(wide value, int bits) { return value & (((wide)1 << bits) - 1); }

static void von_neumann(const char *in, int length)
{
    int start = -slip("reset-value"), step = 2 - slip("overlap"), equal = 0;
    int gives_up = slip("gives-up"), fills = slip("alarm-fills");
    for (int at = start; at + 1 < length; at += step) {
        int first = at < 0 ? 0 : in[at];
        if (first != in[at + 1]) {
            emit(first, at + 2);
            equal = 0;
        } else if (++equal == amount && (gives_up || fills)) {
            for (int each = 0; each < (fills ? word : 1); each++)
                emit(fills ? 0 : first, at + 2);
            equal = 0;
        }
    }
    if (length % 2 && length > 1 && slip("odd-bit"))
        emit(in[length - 1], length);
}

static void byte_table(const char *in, int length)
{
    int typo = slip("typo") ? amount : -1;
    for (int at = 0; at + 8 <= length; at += 8) {
        int byte = 0, first = count;
        for (int bit = 0; bit < 8; bit++)
            byte = 2 * byte + in[at + bit];
        for (int bit = 0; bit < 8; bit += 2)
            if (in[at + bit] != in[at + bit + 1])
                emit(in[at + bit], at + 8);
        if (byte == typo)
            out[first] ^= 1;
    }
}

static void peres(const char *in, int length, int depth, int reuses)
{
    int pairs = length / 2, equal = 0;
    if (!pairs || !depth)
        return;
    char xors[pairs], repeats[pairs];
    for (int at = 0; at < pairs; at++) {
        xors[at] = in[2 * at] ^ in[2 * at + 1];
        if (xors[at])
            emit(in[2 * at], 0);
        if (!xors[at] || reuses)
            repeats[equal++] = in[2 * at];
    }
    peres(xors, pairs, depth - 1, reuses);
    peres(repeats, equal, depth - 1, reuses);
}

static void eager_peres(signed char *cells, int cell, int bit)
{
    if (cell >= 8)
        return;
    int first = cells[cell];
    cells[cell] = (signed char)(first < 0 ? bit : -1);
    if (first < 0)
        return;
    if (first != bit)
        emit(first, 0);
    eager_peres(cells, 2 * cell, first ^ bit);
    if (first == bit)
        eager_peres(cells, 2 * cell + 1, bit);
}

static void elias(const char *in, int length)
{
    int narrow = slip("narrow-rank"), rounded = slip("float-rank"), modulo = slip("modulo");
    int inclusive = slip("inclusive");
    for (int at = 0; at + size <= length; at += size) {
        int ones = 0;
        wide rank = 0;
        for (int bit = 0; bit < size; bit++)
            if (in[at + bit])
                rank += binomial[bit][++ones];
        wide members = binomial[size][ones];
        if (narrow)
            rank = narrowed(rank, amount);
        if (rounded)
            rank = amount == 24 ? (wide)(float)rank : (wide)(double)rank;
        for (int bits = size; bits >= 0; bits--) {
            wide block = members & (wide)1 << bits;
            if (block && (modulo || rank < block + (wide)inclusive)) {
                while (bits--)
                    emit((int)(rank >> bits) & 1, at + size);
                break;
            }
            rank -= block;
        }
    }
}

/* Von Neumann on each state's exits, each bit held until its state is next entered (Blum). */
static void blum(const char *in, int length)
{
    int first[2] = {-1, -1}, held[2] = {-1, -1}, state = slip("wrong-state");
    int at_once = slip("at-once");
    for (int at = 0; at < length; at++) {
        if (first[state] < 0) {
            first[state] = in[at];
        } else {
            if (first[state] != in[at] && at_once)
                emit(first[state], at + 1);
            else if (first[state] != in[at])
                held[state] = first[state];
            first[state] = -1;
        }
        state = in[at];
        if (held[state] >= 0)
            emit(held[state], at + 1);
        held[state] = -1;
    }
}

/* Row n of Pascal's triangle: exact modulo the faces or, with the slip, in a narrow integer. */
static const unsigned long long *pascal(int n)
{
    static unsigned long long rows[DEEPEST][DEEPEST + 1];
    static int known;
    for (; known <= n; known++) {
        int narrow = slip("narrow-count");
        rows[known][0] = 1;
        for (int k = 1; k <= known; k++) {
            wide sum = (wide)rows[known - 1][k] + rows[known - 1][k - 1];
            rows[known][k] = narrow ? (unsigned long long)narrowed(sum, amount)
                                    : (unsigned long long)sum % (unsigned)size;
        }
    }
    return rows[n];
}

/* G2 for a die, cut off at the depth DEEPEST. */
static void die(const char *in, int length)
{
    int deadline = slip("times-out") ? amount : 0, ones = 0, index = 0;
    for (int n = 1; n <= length && n <= DEEPEST; n++) {
        const unsigned long long *sizes = pascal(n - 1);
        ones += in[n - 1];
        int stay = (int)(sizes[ones] % size), rise = ones ? (int)(sizes[ones - 1] % size) : 0;
        int accepted = (stay + rise) / size * size;
        index += in[n - 1] ? stay : 0;
        if (index < accepted || n == deadline) {
            printf("%d %d\n", index < accepted ? index % size : 0, n);
            return;
        }
        index -= accepted;
    }
    puts("-");
}

static void pack(void)
{
    if (slip("pads"))
        while (count % word)
            emit(0, 0);
    if (slip("one-short")) {
        count = count / (word - 1) * word;
        for (int at = count - 1; at >= 0; at--) {
            int from = at - at / word - 1;
            out[at] = at % word ? out[from] : 0;
            consumed_at[at] = consumed_at[from < 0 ? 0 : from];
        }
    }
    count -= count % word;
    int narrow = slip("narrow-word"), stale = slip("not-cleared"), sign = slip("sign-extends");
    int ring = slip("ring-repeats"), parity = slip("parity-bit");
    for (int at = 0; at < count && (narrow || stale || sign || ring || parity); at++) {
        int place = at % word, start = at - place;
        if (narrow && place < word - amount)
            out[at] = 0;
        if (sign && place < word - amount)
            out[at] = out[start + word - amount];
        if (stale && start)
            out[at] |= out[at - word];
        if (ring && at >= amount * word)
            out[at] = out[at - amount * word];
        if (parity && place == word - 1) {
            out[at] = 0;
            for (int each = start; each < at; each++)
                out[at] ^= out[each];
        }
    }
}

static int is_healthy(const char *in, int length)
{
    int ones = 0, run = 0, cutoff = slip("run-test") ? amount : 0;
    for (int at = 0; at < length; at++) {
        ones += in[at];
        run = at && in[at] == in[at - 1] ? run + 1 : 1;
        if (run == cutoff)
            return 0;
    }
    return !health || (ones * health >= length && (length - ones) * health >= length);
}

static void write_first_word(void)
{
    if (count < word) {
        puts("-");
        return;
    }
    fputs("0x", stdout);
    for (int at = 0; at < word; at += 4)
        putchar("0123456789abcdef"[8 * out[at] + 4 * out[at + 1] + 2 * out[at + 2] + out[at + 3]]);
    printf(" %d\n", consumed_at[word - 1]);
}

int main(int argc, char **argv)
{
    if (argc != 8)
        return EXIT_FAILURE;
    const char *core = argv[1];
    size = atoi(argv[2]), word = atoi(argv[3]), health = atoi(argv[4]);
    slip_name = argv[5], amount = atoi(argv[6]);
    for (int n = 0; n < ROWS; n++)
        for (int k = 0; k <= n; k++)
            binomial[n][k] = k ? binomial[n - 1][k - 1] + binomial[n - 1][k] : 1;

    char *in = NULL;
    for (size_t room = 0; getline(&in, &room, stdin) != -1;) {
        int length = (int)strcspn(in, "\n");
        signed char cells[8] = {-1, -1, -1, -1, -1, -1, -1, -1};
        for (int at = 0; at < length; at++)
            in[at] -= '0';
        count = 0;
        if (!strcmp(core, "g2")) {
            die(in, length);
            continue;
        }
        if (!is_healthy(in, length))
            length = 0;
        if (!strcmp(core, "von-neumann") || slip("no-memory"))
            von_neumann(in, length);
        else if (!strcmp(core, "table"))
            byte_table(in, length);
        else if (slip("eager"))
            for (int at = 0; at < length; at++)
                eager_peres(cells, 1, in[at]);
        else if (!strcmp(core, "peres"))
            peres(in, length, 3, slip("reuses"));
        else if (!strcmp(core, "elias"))
            elias(in, length);
        else
            blum(in, length);
        pack();
        if (!strcmp(argv[7], "vfr")) {
            write_first_word();
            continue;
        }
        for (int at = 0; at < count; at++)
            out[at] += '0';
        out[count] = '\n';
        fwrite(out, 1, (size_t)count + 1, stdout);
    }
    free(in);
    return EXIT_SUCCESS;
}
