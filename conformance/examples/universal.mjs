// fairdie check --order 1 --require exact -- node universal.mjs --order {order} --state {state}
//
// E2 (E1 is --target all) and G2 of docs/specification.md, as a filter: one input per line in, one
// answer per line out. Needs Node 20 and nothing else. Flags, with the default first:
//   --kind fvr|vfr   --alphabet 2   --order 0   --state <zeros>|SYMBOLS|unknown
//   fvr: --target pow2|powP|all|1,3,4   --ordering lex|colex        vfr: --range M
// Each size takes a determinant over the states seen, so hundreds of states make it slow.
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";

// The transition counts of a class. Only what occurs is stored, since A^k can be huge.
class Counts {
  states = new Map();
  // The product of all e(s)! over the product of all count!. It is a product of multinomials, so
  // it is an integer at every step, and no factorial is ever computed.
  multinomials = 1n;

  state(symbols) {
    const key = symbols.join();
    if (!this.states.has(key)) {
      // `leaving` is keyed by a transition's last symbol and `entering` by its first.
      this.states.set(key, { exits: 0n, leaving: new Map(), entering: new Map() });
    }
    return this.states.get(key);
  }

  // Counts the transition with these k + 1 symbols once more, and returns it.
  add(symbols) {
    const [from, to] = [this.state(symbols.slice(0, -1)), this.state(symbols.slice(1))];
    const [first, last] = [symbols[0], symbols.at(-1)];
    const edge = from.leaving.get(last) ?? { from, to, first, last, count: 0n };
    from.leaving.set(last, edge);
    to.entering.set(first, edge);
    this.multinomials = (this.multinomials * ++from.exits) / ++edge.count;
    return edge;
  }

  remove(edge) {
    this.multinomials = (this.multinomials * edge.count--) / edge.from.exits--;
  }

  // Whittle's formula. Every caller knows the final state, so the specification's step 1 is moot.
  size(final) {
    const others = [...this.states.values()].filter((s) => s !== final && s.exits > 0n);
    const matrix = others.map((s, i) => {
      const row = others.map((_, j) => (i === j ? s.exits : 0n));
      for (const edge of s.leaving.values()) {
        const j = others.indexOf(edge.to);
        if (j >= 0) row[j] -= edge.count;
      }
      return row;
    });
    // Dividing by e(s) turns e(s)! into (e(s) - 1)!. It is exact only if it comes last.
    const divisor = others.reduce((product, s) => product * s.exits, 1n);
    return (this.multinomials * determinant(matrix)) / divisor;
  }

  // The size of the class with one `edge` fewer, which ends in `final`.
  sizeWithout(edge, final) {
    if (edge.count === 0n) return 0n;
    const saved = this.multinomials;
    this.remove(edge);
    const size = this.size(final);
    edge.count++;
    edge.from.exits++;
    this.multinomials = saved;
    return size;
  }
}

// Bareiss's elimination, whose divisions are all exact. It needs no row swaps here: a zero pivot
// means that some states have no way to the final one, and then the determinant is 0.
function determinant(matrix) {
  let previous = 1n;
  for (const [k, top] of matrix.entries()) {
    if (top[k] === 0n) return 0n;
    for (const row of matrix.slice(k + 1)) {
      for (let j = k + 1; j < row.length; j++) {
        row[j] = (row[j] * top[k] - row[k] * top[j]) / previous;
      }
    }
    previous = top[k];
  }
  return previous;
}

function e2(history, { order, ordering, largestTarget }) {
  const counts = new Counts();
  const path = [];
  for (let i = order; i < history.length; i++) {
    path.push(counts.add(history.slice(i - order, i + 1)));
  }
  const final = path.at(-1)?.to;
  let size = counts.size(final);
  let rank = 0n;
  for (const edge of ordering === "lex" ? path : path.reverse()) {
    if (ordering === "lex") {
      for (const [a, rival] of edge.from.leaving) {
        if (a < edge.last) rank += counts.sizeWithout(rival, final);
      }
    } else {
      for (const [a, rival] of edge.to.entering) {
        if (a < edge.first) rank += counts.sizeWithout(rival, rival.from);
      }
    }
    counts.remove(edge);
  }
  for (;;) {
    const range = largestTarget(size);
    const covered = size - (size % range);
    if (rank < covered) return `${rank % range} ${range}`;
    rank -= covered;
    size -= covered;
  }
}

// `given` is the number of symbols of the history that are not input, and so are not consumed.
function g2(history, given, { order, range }) {
  const counts = new Counts();
  let index = 0n;
  for (let i = order; i < history.length; i++) {
    const edge = counts.add(history.slice(i - order, i + 1));
    let candidates = 0n;
    for (const [a, rival] of edge.to.entering) {
      const undecided = counts.sizeWithout(rival, rival.from) % range;
      candidates += undecided;
      if (a < edge.first) index += undecided;
    }
    const accepted = candidates - (candidates % range);
    if (index < accepted) return `${index % range} ${i + 1 - given}`;
    index -= accepted;
  }
  return "-";
}

function fail(message) {
  console.error(`universal.mjs: ${message}`);
  process.exit(2);
}

function parseInteger(text, least, what) {
  if (/^\d+$/.test(text) && BigInt(text) >= least) return BigInt(text);
  fail(`${what} must be a decimal integer of at least ${least}, not "${text}"`);
}

function parseSymbols(text, alphabet, where) {
  const words = text.trim().match(alphabet <= 10 ? /./gsu : /\S+/g) ?? [];
  const bad = words.find((word) => !/^\d+$/.test(word) || Number(word) >= alphabet);
  if (bad) fail(`${where}: "${bad}" is not a symbol from 0 to ${alphabet - 1}`);
  return words.map(Number);
}

// Returns a function from R to the largest member of the target set that is at most R.
function parseTarget(text) {
  if (text === "all") return (size) => size;
  if (text.startsWith("pow")) {
    const base = parseInteger(text.slice(3), 2, "the P of --target powP");
    return (size) => {
      let power = 1n;
      while (power * base <= size) power *= base;
      return power;
    };
  }
  const members = text.split(",").map((word) => parseInteger(word, 1, "a member of --target"));
  if (!members.includes(1n)) fail("a listed --target must hold 1, which stands for no output");
  return (size) => members.reduce((best, m) => (best < m && m <= size ? m : best), 1n);
}

function parseFlags() {
  const names = ["kind", "alphabet", "order", "state", "target", "ordering", "range"];
  const flags = { kind: "fvr", alphabet: "2", order: "0", target: "pow2", ordering: "lex" };
  try {
    const options = Object.fromEntries(names.map((name) => [name, { type: "string" }]));
    Object.assign(flags, parseArgs({ options }).values);
  } catch (error) {
    fail(`${error.message}. The flags are --${names.join(", --")}`);
  }
  const { kind, ordering, state } = flags;
  if (!["fvr", "vfr"].includes(kind)) fail(`--kind must be fvr or vfr, not "${kind}"`);
  if (!/^(co)?lex$/.test(ordering)) fail(`--ordering must be lex or colex, not "${ordering}"`);
  if ((kind === "vfr") !== ("range" in flags)) fail("--kind vfr and --range need each other");
  const range = kind === "vfr" ? parseInteger(flags.range, 2, "--range") : undefined;
  const alphabet = Number(parseInteger(flags.alphabet, 2, "--alphabet"));
  const order = Number(parseInteger(flags.order, 0, "--order"));
  // An unknown state puts nothing before the input, whose first k symbols then set the state.
  let prefix = state === "unknown" ? [] : Array(order).fill(0);
  if (state !== undefined && state !== "unknown") {
    prefix = parseSymbols(state, alphabet, "--state");
    if (prefix.length !== order) fail(`--state "${state}" must have length ${order}, the order`);
  }
  const largestTarget = parseTarget(flags.target);
  return { kind, alphabet, order, prefix, ordering, range, largestTarget };
}

const model = parseFlags();
let number = 0;
for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
  const history = model.prefix.concat(parseSymbols(line, model.alphabet, `line ${++number}`));
  console.log(model.kind === "fvr" ? e2(history, model) : g2(history, model.prefix.length, model));
}
