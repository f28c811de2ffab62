/* Von Neumann's extractor with an honest-looking token, and a fault in the tail after whole words.
   word_tail WORD REMAINDER WORDS [IGNORED]: past so many words, at just that remainder, a last
   pair 00 gives a 0. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char line[1 << 18];

int main(int count, char **given) {
  if (count < 4) return 2;
  size_t word = atoi(given[1]), remainder = atoi(given[2]), words = atoi(given[3]);
  while (fgets(line, sizeof line, stdin)) {
    size_t length = strcspn(line, "\n"), out = 0;
    int is_faulty = length % word == remainder && length / word >= words;
    char waiting = length % 2 ? line[length - 1] : 'e';
    for (size_t at = 0; at + 1 < length; at += 2) {
      int leaks = is_faulty && at + 3 >= length && line[at] == '0';
      if (line[at] != line[at + 1] || leaks) line[out++] = line[at];
    }
    if (!out) line[out++] = '-';
    printf("%.*s @%c\n", (int)out, line, waiting);
  }
  return 0;
}
