import { readdirSync } from "node:fs";
import { hubwright } from "hubwright/octokit";
import { describe, expect, test } from "vitest";
import { recordingsOf } from "../../scripts/demo/recordings.js";
import { serve } from "../support/server.js";
import { CLIENTS } from "./clients.js";

const SCENARIOS = readdirSync("node_modules/@octokit/fixtures/scenarios/api.github.com");

/** Makes a scenario's calls against its recorded replies, and gives what the program and the server saw. */
async function play(recordings: any[], make: (baseUrl: string) => any) {
  const received: unknown[] = [];
  const answer = ({ method, url, headers, body }, response) => {
    const { response: content, responseIsBinary, ...recorded } = recordings[received.length];
    const { accept, authorization, "content-type": type } = headers;
    received.push({ method, url, accept, authorization, type, body: `${body}` });
    const { "content-length": _, "transfer-encoding": __, connection, ...kept } = recorded.headers;
    const local = JSON.stringify(kept)
      .replaceAll("https://api.github.com", api.url)
      .replaceAll("https://codeload.github.com", storage.url);
    const text = typeof content === "string" ? content : JSON.stringify(content);
    response.writeHead(recorded.status, JSON.parse(local)).end(responseIsBinary ? Buffer.from(text, "hex") : text);
  };
  const [api, storage] = [await serve(answer), await serve(answer)];
  const octokit = make(api.url);
  const results: unknown[] = [];
  while (received.length < recordings.length) {
    const { method, path, body, reqheaders } = recordings[received.length];
    const before = received.length;
    const headers = {
      accept: reqheaders.accept,
      ...(typeof body === "string" && body && { "content-type": "text/plain" }),
    };
    const call = { method: method.toUpperCase(), url: path, headers, ...(body && { data: body }) };
    const view = ({ status, data, url, headers: { date, ...rest } }) => ({
      status,
      url,
      headers: rest,
      data: data instanceof ArrayBuffer ? Buffer.from(data) : data,
    });
    // A list is walked by Octokit's own paginator, to its last page.
    const result = path.endsWith("per_page=3") ? octokit.paginate(call) : octokit.request(call).then(view);
    results.push(await result.catch(({ name, message, response }) => ({ name, message, ...view(response) })));
    expect(received.length).toBeGreaterThan(before);
  }
  const seen = JSON.stringify({ results, received }).replaceAll(api.url, "API").replaceAll(storage.url, "STORAGE");
  return JSON.parse(seen);
}

describe.each(CLIENTS)("with the plugin, %s", (_, make) => {
  test.each(SCENARIOS)("sends and gives just what it did without: %s", async (scenario) => {
    const recordings = recordingsOf(scenario);
    let attempts = 0;
    const options = { hooks: { onRequest: () => attempts++ } };
    const ours = await play(recordings, (baseUrl) => make({ baseUrl, hubwright: options }, hubwright));
    expect(ours.received.map(({ method, url }) => `${method} ${url}`)).toEqual(
      // Octokit drops a trailing slash.
      recordings.map(({ method, path }) => `${method.toUpperCase()} ${path.replace(/(.)\/$/, "$1")}`),
    );
    expect(attempts).toBe(recordings.filter(({ status }) => status < 300 || status >= 400).length);
    expect(ours).toEqual(await play(recordings, (baseUrl) => make({ baseUrl })));
  });
});
