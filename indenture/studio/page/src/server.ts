// Asking the server.

import type { Draft } from "./drafts";
import type { Diagnostic, Opened } from "./shapes";

const NO_ANSWER = "the studio's server does not answer; has it been stopped?";

export class Refusal extends Error {
  constructor(
    message: string,
    readonly diagnostics: Diagnostic[] = [],
    readonly status = 200,
  ) {
    super(message);
  }
}

/** It is taken out of the address, so that it is in no bookmark or screenshot. */
function token(): string | null {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given) {
    sessionStorage.setItem("token", given);
    history.replaceState(null, "", location.pathname);
  }
  return sessionStorage.getItem("token");
}

async function send(path: string, request: RequestInit): Promise<Response> {
  const response = await fetch(`api/${path}`, { ...request, headers: { Authorization: `Bearer ${token()}` } }).catch(
    (failure) => {
      throw request.signal?.aborted ? failure : new Refusal(NO_ANSWER);
    },
  );
  if (response.ok) return response;
  const said = await response.json().catch(() => ({ error: `the server answers ${response.status}` }));
  throw new Refusal(said.error, [], response.status);
}

export async function ask<Result>(path: string, request: RequestInit = {}): Promise<Result> {
  return (await send(path, request)).json();
}

/** The server reads it as the commands would, however it was saved. */
export function decoded(file: File): Promise<Opened> {
  const body = file.slice(0, 2 ** 20 + 1);
  return ask(`decode?${new URLSearchParams({ name: file.name })}`, { method: "POST", body });
}

async function* linesOf(response: Response): AsyncGenerator<string> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
    const lines = (rest + read.value).split("\n");
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

/** Jobs of which only the latest matters. An earlier one's promise never settles. */
export class Channel {
  private latest = new AbortController();

  cancel(): void {
    this.latest.abort();
  }

  run<Result>(job: string, draft: Draft, given = {}, progress?: (done: number, all: number) => void): Promise<Result> {
    this.cancel();
    this.latest = new AbortController();
    const { signal } = this.latest;
    const { name, language, text, options } = draft;
    const sent = { name, language, text, options, is_the_file: draft.id.startsWith("file:") };
    const answer = async () => {
      const body = JSON.stringify({ draft: sent, ...given });
      let last: { result?: Result; error?: string; diagnostics?: Diagnostic[] } = {};
      for await (const line of linesOf(await send(`jobs/${job}`, { method: "POST", body, signal }))) {
        const message = JSON.parse(line);
        if (message.progress) progress?.(message.progress[0], message.progress[1]);
        else last = message;
      }
      if (last.result === undefined) throw new Refusal(last.error ?? "the answer was cut off", last.diagnostics);
      return last.result;
    };
    return new Promise((resolve, reject) => {
      answer().then(
        (result) => signal.aborted || resolve(result),
        (failure) => signal.aborted || reject(failure instanceof Refusal ? failure : new Refusal(NO_ANSWER)),
      );
    });
  }
}
