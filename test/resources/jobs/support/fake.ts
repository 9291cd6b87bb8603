// The fake behind a client's `fetch`, so that a test can act, or lose a reply, at a chosen request.
import { Client } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { json, repo } from "./stage.js";

type Action = (send: () => Promise<Response>, body: any) => unknown;

export const lostReply: Action = async (send) => (await send()) && json({ message: "Bad Gateway" }, 502);
export const lostRequest: Action = () => json({ message: "Bad Gateway" }, 502);

export function onFake(seed: object = {}, fakeOptions: object = {}) {
  const fake = new FakeGitHub(fakeOptions);
  const requests: { line: string; body: any }[] = [];
  const actions: { pattern: RegExp; action: Action; times: number }[] = [];
  const fetch = async (url: string, init: RequestInit) => {
    const { pathname, search } = new URL(url);
    const line = `${init.method} ${pathname.replace(`/repos/${repo}`, "")}${search}`;
    const body = typeof init.body === "string" ? JSON.parse(init.body) : undefined;
    requests.push({ line, body });
    const send = () => fake.fetch(url, init);
    const due = actions.find(({ pattern, times }) => times > 0 && pattern.test(line));
    if (due) due.times--;
    const reply = await due?.action(send, body);
    return reply instanceof Response ? reply : send();
  };
  return {
    fake,
    widget: fake.addRepo(repo, seed),
    /** Another user of the same repository, whose requests are not recorded. */
    other: fake.client({ validation: "strict" }),
    github: new Client("token", { fetch, rateLimit: false, retry: { baseDelay: 0 }, validation: "strict" }),
    requests,
    lines: () => requests.map(({ line }) => line),
    writes: () => requests.map(({ line }) => line).filter((line) => !line.startsWith("GET")),
    /** Runs `action` before the next request that matches. A `Response` that it gives is the reply. */
    at: (pattern: RegExp, action: Action, times = 1) => void actions.push({ pattern, action, times }),
  };
}
