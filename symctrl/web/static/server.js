// Requests to the server.

export async function request(route, query, signal) {
  const options = query && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(query),
  };
  let response;
  try {
    response = await fetch(`page/${route}`, { ...options, signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    throw new Error(
      "symctrl does not answer. Start it again with “symctrl serve”; your problem is kept in the address.",
    );
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Error(body.error ?? `The server answered with status ${response.status}.`);
}

export async function ask(route, query, signal) {
  return (await request(route, query, signal)).json();
}

// Requests of which only the latest matters. Dropping one also frees its worker on the server.
export class Latest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  async ask(route, query, done, failed) {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    let answer;
    try {
      answer = await ask(route, query, signal);
    } catch (error) {
      if (!signal.aborted) failed(error);
      return;
    }
    if (!signal.aborted) done(answer);
  }
}
