// What a server with app.js behind /webhook must answer, over real sockets. It gives the app's log at /log.
import assert from "node:assert/strict";
import { createHmac, randomUUID } from "node:crypto";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

const MEGABYTE = 1024 * 1024;

export interface Host {
  url: string;
  /** Lets this much of the server's time go by. */
  pass(ms: number): Promise<unknown>;
}

export const sign = (body: string, secret = "new secret") =>
  `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`;

export const dispatch = (client_payload: object = {}, fields: object = {}) =>
  JSON.stringify({ action: "test", branch: "main", client_payload, ...fields });

export function headersFor(id: string, body: string, more: Record<string, string | undefined> = {}) {
  const headers = {
    "content-type": "application/json",
    "x-github-event": "repository_dispatch",
    "x-github-delivery": id,
    "x-hub-signature-256": sign(body),
    ...more,
  };
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value)) as Record<string, string>;
}

function open(url: string, method: string, headers: Record<string, string> = {}) {
  const outgoing = request(url, { method, headers, agent: false });
  const answer = new Promise<{ status: number | undefined; text: string }>((resolve, reject) => {
    outgoing.on("error", reject).on("response", async (response) => {
      resolve({
        status: response.statusCode,
        text: (
          await response
            .setEncoding("utf8")
            .toArray()
            .catch(() => [])
        ).join(""),
      });
    });
  });
  return { outgoing, answer };
}

export function post(url: string, id: string, body: string, more?: Record<string, string | undefined>) {
  const { outgoing, answer } = open(`${url}/webhook`, "POST", headersFor(id, body, more));
  outgoing.end(body);
  return answer;
}

async function logOf({ url }: Host, id: string): Promise<string[]> {
  const { outgoing, answer } = open(`${url}/log`, "GET");
  outgoing.end();
  const lines: string[] = JSON.parse((await answer).text);
  return lines.filter((line) => line.startsWith(id)).map((line) => line.slice(id.length + 1));
}

async function untilLogged(host: Host, id: string, line: string): Promise<void> {
  for (let tries = 0; !(await logOf(host, id)).includes(line); tries++) {
    assert.ok(tries < 400, `The handler never logged "${line}"`);
    await sleep(25);
  }
}

type Scenario = (host: Host, id: string) => Promise<void>;

const scenarios: Record<string, Scenario> = {
  async "a signed delivery is handled, and its text arrives whole"(host, id) {
    // Long enough to come in several chunks, which then split a character.
    const note = ` ${"é😀".repeat(40_000)}`;
    assert.equal((await post(host.url, id, dispatch({ note }))).status, 200);
    assert.ok((await logOf(host, id)).join() === `started${note},ended`, "The text was changed");
  },

  async "a form body is handled"(host, id) {
    const body = new URLSearchParams({ payload: dispatch({ note: " a+b & é=%" }) }).toString();
    const { status } = await post(host.url, id, body, { "content-type": "application/x-www-form-urlencoded" });
    assert.equal(status, 200);
    assert.deepEqual(await logOf(host, id), ["started a+b & é=%", "ended"]);
  },

  async "the old secret works while it is rotated"(host, id) {
    const body = dispatch();
    assert.equal((await post(host.url, id, body, { "x-hub-signature-256": sign(body, "old secret") })).status, 200);
  },

  async "a wrong signature gets 401, whatever the body"(host, id) {
    for (const body of [dispatch(), "not JSON"]) {
      for (const signature of [sign(body, "another"), sign(`${body} `), "sha256=zz", "sha1=00", undefined]) {
        assert.equal((await post(host.url, id, body, { "x-hub-signature-256": signature })).status, 401);
      }
    }
    assert.deepEqual(await logOf(host, id), []);
  },

  async "a bad body or a missing header gets 400"(host, id) {
    for (const body of ["", '{"action":', "[]", "null", "payload=7", "other=%7B%7D"]) {
      assert.equal((await post(host.url, id, body)).status, 400, body);
    }
    for (const header of ["x-github-event", "x-github-delivery"]) {
      assert.equal((await post(host.url, id, dispatch(), { [header]: undefined })).status, 400, header);
    }
    assert.deepEqual(await logOf(host, id), []);
  },

  async "a payload of the wrong type gets 500, and no handler"(host, id) {
    const answer = await post(host.url, id, dispatch({}, { branch: 7 }));
    assert.deepEqual(answer, { status: 500, text: "The delivery could not be handled." });
    assert.match((await logOf(host, id)).join("\n"), /^error: .*branch should be string, but is number[^\n]*$/);
  },

  async "an event that is newer than the package gets 200"(host, id) {
    assert.equal((await post(host.url, id, '{"action":"made"}', { "x-github-event": "gadget" })).status, 200);
  },

  async "a failure gets 500 without its text, and only its redelivery runs again"(host, id) {
    const deliver = () => post(host.url, id, dispatch({ failures: 1 }));
    assert.deepEqual(await deliver(), { status: 500, text: "The delivery could not be handled." });
    assert.deepEqual(await deliver(), { status: 200, text: "" });
    assert.deepEqual(await deliver(), { status: 200, text: "Handled before." });
    assert.deepEqual(await logOf(host, id), ["started", "error: private", "started", "ended"]);
  },

  async "the same delivery, several times at once, is handled once"(host, id) {
    const answers = Promise.all([1, 2, 3, 4].map(() => post(host.url, id, dispatch({ wait: 200 }))));
    let hasEnded = false;
    void answers.finally(() => (hasEnded = true));
    while (!hasEnded) await Promise.all([host.pass(20), sleep(5)]);
    assert.deepEqual((await answers).map(({ status, text }) => `${status} ${text}`).sort(), [
      "200 ",
      "200 Handled before.",
      "200 Handled before.",
      "200 Handled before.",
    ]);
    assert.deepEqual(await logOf(host, id), ["started", "ended"]);
  },

  async "a slow handler gets 202 after nine seconds, and goes on"(host, id) {
    let isAnswered = false;
    const answer = post(host.url, id, dispatch({ wait: 12_000 })).finally(() => (isAnswered = true));
    await untilLogged(host, id, "started");
    await host.pass(7000);
    assert.deepEqual([await logOf(host, id), isAnswered], [["started"], false]);
    await host.pass(2000);
    assert.equal((await answer).status, 202);
    assert.deepEqual(await logOf(host, id), ["started"]);
    await host.pass(3000);
    await untilLogged(host, id, "ended");
  },

  async "a body that says it is over 25 MB gets 413 before it is sent"(host, id) {
    const length = String(25 * MEGABYTE + 1);
    const { outgoing, answer } = open(`${host.url}/webhook`, "POST", headersFor(id, "", { "content-length": length }));
    outgoing.write("{");
    assert.equal((await answer).status, 413);
    outgoing.destroy();
  },

  async "an endless body gets 413, and is not read on"(host, id) {
    const { outgoing, answer } = open(`${host.url}/webhook`, "POST", headersFor(id, ""));
    const chunk = Buffer.alloc(MEGABYTE / 4, " ");
    let sent = 0;
    const pump = (): void => {
      outgoing.write(chunk, async (error) => {
        sent += chunk.length;
        // workerd closes the socket once it has answered, and a write that meets the close would hide the answer.
        if (sent >= 25 * MEGABYTE) await Promise.race([answer.catch(() => {}), sleep(250)]);
        if (!error && !outgoing.destroyed) pump();
      });
    };
    pump();
    assert.equal((await answer).status, 413);
    await sleep(100);
    outgoing.destroy();
    // The rest is what the sockets of the two sides can hold.
    assert.ok(sent > 25 * MEGABYTE - 2 * chunk.length && sent < 64 * MEGABYTE, `${sent} bytes were taken`);
  },

  async "a sender that goes away harms nothing"(host, id) {
    const { outgoing, answer } = open(`${host.url}/webhook`, "POST", headersFor(id, "", { "content-length": "99" }));
    outgoing.write("{", () => outgoing.destroy());
    await assert.rejects(answer);
    assert.equal((await post(host.url, id, dispatch())).status, 200);
    assert.deepEqual(await logOf(host, id), ["started", "ended"]);
  },
};

export const SCENARIOS = Object.entries(scenarios).map(([name, run]) => ({
  name,
  run: (host: Host) => run(host, randomUUID()),
}));
