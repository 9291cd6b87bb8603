import { resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { ArgumentError } from "../../index.js";
import type { FakeGitHub, FakeServer } from "../../testing/index.js";
import { EXIT, Failure, messageOf, usageError } from "../exit.js";
import { nonEmpty, readText, wholeNumber } from "../input.js";
import { tell } from "../output/stderr.js";
import { OutputClosed, write } from "../output/stdout.js";
import { trapSignals } from "../signals.js";
import { seededFake } from "./seed.js";

interface Flags {
  port?: number;
  seed?: string;
  tlsCert?: string;
  tlsKey?: string;
}

/** The token of `fake.client()`, which the fake takes whatever other tokens a seed gives it. */
const TOKEN = "fake-github-token";
/** What a fake without a seed file has. */
const REPOSITORY = "acme/widget";

const FOOTER = `
Example:
  hubwright fake --port 8080 --seed seed.json

A seed file:
  { "version": 1, "steps": [
    { "addRepo": "acme/widget", "steps": [{ "addIssue": { "title": "It squeaks" } }] }
  ] }`;

export function addFake(program: Command): void {
  program
    .command("fake")
    .summary("serve a GitHub in memory, for tests")
    .description("Serves a GitHub in memory on 127.0.0.1 until a signal ends it, and prints the variables to set.")
    .option("--port <n>", "the port (default: a free one)", portNumber)
    .option("--seed <file>", `a JSON file of what it starts with; - is stdin (default: ${REPOSITORY})`, nonEmpty)
    .option("--tls-cert <file>", "serve HTTPS with this PEM certificate for 127.0.0.1", nonEmpty)
    .option("--tls-key <file>", "the certificate's private key", nonEmpty)
    .addHelpText("after", FOOTER)
    .action(serve);
}

async function serve(flags: Flags): Promise<void> {
  if (!flags.tlsCert !== !flags.tlsKey) throw usageError("Give both --tls-cert and --tls-key, or neither.");
  // The fake is large, and no other command should wait for it.
  const { FakeGitHub } = await import("../../testing/index.js");
  const fake = flags.seed === undefined ? new FakeGitHub() : await seededFake(FakeGitHub, flags.seed);
  if (flags.seed === undefined) fake.addRepo(REPOSITORY);
  const server = await listen(fake, flags);
  // Whoever has read the variables may send the signal at once.
  const signalled = new Promise((stop) => trapSignals(stop, () => process.exit(EXIT.ok)));
  try {
    const content = flags.seed === undefined ? `, with the repository ${REPOSITORY}` : "";
    tell(`A fake GitHub is listening at ${server.url}${content}. Ctrl-C ends it.`);
    await write(variables(server.url, flags.tlsCert)).catch((error) => {
      if (!(error instanceof OutputClosed)) throw error;
    });
    await signalled;
  } finally {
    await server.close();
  }
}

async function listen(fake: FakeGitHub, { port, tlsCert, tlsKey }: Flags): Promise<FakeServer> {
  const tls = tlsCert && tlsKey ? { cert: await readText(tlsCert), key: await readText(tlsKey) } : undefined;
  try {
    return await fake.listen({ port, tls });
  } catch (error) {
    if (error instanceof ArgumentError) {
      throw usageError(`"${tlsCert}" and "${tlsKey}" must be a certificate and its private key, both in PEM form.`);
    }
    const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    const reason = isTaken ? "it is in use. Leave out --port to get a free one." : messageOf(error);
    throw new Failure(`Cannot listen on port ${port ?? 0}: ${reason}`, EXIT.usage);
  }
}

/** Lines of `NAME=value`, which a shell can source. */
function variables(url: string, certificate: string | undefined): string {
  const trusted = certificate && resolve(certificate);
  const all = {
    GITHUB_API_URL: url,
    GITHUB_GRAPHQL_URL: `${url}/graphql`,
    GITHUB_SERVER_URL: url,
    GITHUB_TOKEN: TOKEN,
    // gh speaks only HTTPS. The other three make Go, OpenSSL, Node and Python's requests trust the certificate.
    ...(trusted && {
      GH_HOST: new URL(url).host,
      GH_ENTERPRISE_TOKEN: TOKEN,
      SSL_CERT_FILE: trusted,
      NODE_EXTRA_CA_CERTS: trusted,
      REQUESTS_CA_BUNDLE: trusted,
    }),
  };
  const quoted = (value: string): string => (/^[\w./:-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`);
  return Object.entries(all)
    .map(([name, value]) => `${name}=${quoted(value)}\n`)
    .join("");
}

function portNumber(value: string): number {
  const port = wholeNumber(value);
  if (port > 65_535) throw new InvalidArgumentError("It must be at most 65535.");
  return port;
}
