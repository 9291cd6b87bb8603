import { ResponseValidationError } from "hubwright";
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
    ["UTF-8", Buffer.from(TEXT, "latin1")],
    ["UTF-32LE", Buffer.from([0xff, 0xfe, 0, 0, 65, 0, 0, 0])],
  ])("a download that cannot be read as %s is refused, with its bytes", async (name, bytes) => {
    const download = await answering(bytes, "text/plain").request("GET /f", {}, { as: "download" });
    const error = await failure(download.text());
    expect(error).toBeInstanceOf(ResponseValidationError);
    expect(error.message).toContain(name);
    expect([...error.data]).toEqual([...bytes]);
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
