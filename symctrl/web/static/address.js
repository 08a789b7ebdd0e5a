// The state of the page, kept after the # of its address. docs/page.md lists the keys; old links must keep opening.

const GIVEN = "given.";
// Safari refuses more than 100 changes of the address in 30 seconds, so those of a fast typist are written together.
const [PERIOD, PROMPT_WRITES, PAUSE] = [30_000, 40, 600];
let writes = [];

export class Address {
  #keys = new URLSearchParams(location.hash.slice(1));
  #written = location.hash;
  #isDue = false;

  get(key) {
    return this.#keys.get(key) ?? "";
  }

  // An empty value takes the key away.
  set(changes) {
    for (const [key, value] of Object.entries(changes)) {
      if (value) this.#keys.set(key, value);
      else this.#keys.delete(key);
    }
    this.#changed();
  }

  // The same, as a new entry in the history, so that Back returns to what was there.
  push(changes) {
    this.write();
    history.pushState(null, "", location.hash);
    this.set(changes);
    this.write();
  }

  get given() {
    const pairs = [...this.#keys].filter(([key]) => key.startsWith(GIVEN));
    return pairs.length ? new Map(pairs.map(([key, value]) => [key.slice(GIVEN.length), value])) : null;
  }

  set given(values) {
    for (const key of [...this.#keys.keys()]) if (key.startsWith(GIVEN)) this.#keys.delete(key);
    for (const [key, value] of values) this.#keys.set(GIVEN + key, value);
    this.#changed();
  }

  #changed() {
    if (this.#isDue) return;
    this.#isDue = true;
    writes = writes.filter((time) => time > Date.now() - PERIOD);
    if (writes.length < PROMPT_WRITES) queueMicrotask(() => this.write());
    else setTimeout(() => this.write(), PAUSE);
  }

  write() {
    this.#isDue = false;
    const hash = `#${this.#keys}`;
    const hasLeft = location.hash !== this.#written;
    if (hasLeft || hash === (this.#written || "#")) return;
    history.replaceState(null, "", hash);
    writes.push(Date.now());
    this.#written = location.hash;
  }

  close() {
    this.#written = null;
  }
}
