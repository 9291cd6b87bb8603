import { describe, expect, test, vi } from "vitest";
import { failure, json, stub } from "../../support/stub.js";

const TEXT = "Grüße, señor";
const utf16 = Buffer.from(`\ufeff${TEXT}`, "utf16le");
const answering = (bytes: Uint8Array, type: string, options = {}) =>
  stub(() => new Response(bytes, { headers: { "content-type": type } }), options).github;

describe("text that is not plain UTF-8", () => {
  test.each([
    ["UTF-16LE by its mark", utf16, "application/octet-stream"],
    ["UTF-16BE by its mark, whatever the header says", Buffer.from(utf16).swap16(), "text/plain; charset=utf-8"],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`), "text/plain"],
    ["Latin-1 by its charset", Buffer.from(TEXT, "latin1"), 'text/plain; charset="ISO-8859-1"'],
  ])("is read: %s", async (_, bytes, type) => {
    const github = answering(bytes, type);
    expect(await (await github.request("GET /f", {}, { as: "download" })).text()).toBe(TEXT);
    expect(await github.request("GET /f", {}, { as: "text" })).toBe(TEXT);
  });

  test.each([
    ["a byte that is not UTF-8", Buffer.from("caf\xe9 ok", "latin1"), "text/plain", "caf\ufffd ok"],
    ["UTF-16 that is cut in a character", Buffer.concat([utf16, Buffer.of(65)]), "text/plain", `${TEXT}\ufffd`],
    ["a bad byte in its charset", Buffer.of(0x82, 0xa0, 0x82), "text/plain; charset=shift_jis", "あ\ufffd"],
    ["an unknown charset", Buffer.from("caf\xe9", "latin1"), "text/plain; charset=binary", "caf\ufffd"],
  ])("is read as far as it can be, with a warning: %s", async (_, bytes, type, text) => {
    const warn = vi.fn();
    const github = answering(bytes, type, { logger: { warn } });
    expect(await (await github.request("GET /f", {}, { as: "download" })).text()).toBe(text);
    expect(await github.request("GET /f", {}, { as: "text" })).toBe(text);
    expect(warn.mock.calls).toEqual(Array(2).fill([expect.stringContaining("U+FFFD")]));
  });

  test("a diff in mixed encodings is given, with a warning", async () => {
    const warn = vi.fn();
    const github = answering(Buffer.from("+caf\xe9", "latin1"), "text/plain; charset=utf-8", { logger: { warn } });
    expect(await github.request("GET /f", {}, { as: "text" })).toBe("+caf\ufffd");
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("not text"));
  });
});

test("an HttpError has the response and the request where Octokit's have them", async () => {
  const { github } = stub(() => json({ message: "No" }, { "X-RateLimit-Remaining": "7" }, 422));
  const error = await failure(github.request("POST /things"));
  const url = "https://api.github.com/things";
  expect(error.request).toEqual({ method: "POST", url });
  expect(error.response).toMatchObject({
    status: 422,
    url,
    data: { message: "No" },
    headers: { "x-ratelimit-remaining": "7" },
  });
});
