// Text and files from GitHub. Unlike JSON, they cannot be escaped and still be the same.
import { fstatSync } from "node:fs";
import { inActions } from "../actions.js";
import { EXIT, Failure } from "../exit.js";
import { escapeControls } from "./escape.js";
import { write } from "./stdout.js";

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The commands that the runner knows. Other names are left alone, since `::std::move` is only C++. */
const NAMES =
  "add-(mask|matcher|path)|set-(env|output)|save-state|remove-matcher|stop-commands|internal-set-repo-path|" +
  "debug|notice|warning|error|group|endgroup|echo";
const WORKFLOW_COMMAND = new RegExp(`[\\r\\n] ?::(${NAMES})[ :]|##\\[(${NAMES})[ \\]]`, "i");
/** More than any match of that is long. */
const OVERLAP = 64;

const WAY_OUT = "Redirect it to a file, or pass --raw.";

/** Writes the exact bytes, except to a terminal, where they are escaped. `raw` lifts every guard. */
export async function writeContent(chunks: Chunks, raw: boolean): Promise<void> {
  // A pipe to the job's log looks like a pipe to any other program.
  const mayBeLogged = !raw && inActions() && !fstatSync(process.stdout.fd).isFile();
  const checked = mayBeLogged ? refuseWorkflowCommands(chunks) : chunks;
  for await (const chunk of !raw && process.stdout.isTTY ? forTerminal(checked) : checked) await write(chunk);
}

async function* refuseWorkflowCommands(chunks: Chunks): AsyncIterable<Uint8Array> {
  const decoder = new TextDecoder();
  let recent = "\n";
  for await (const chunk of chunks) {
    recent = (recent.slice(-OVERLAP) + decoder.decode(chunk, { stream: true })).replace(/(?:[^\S\r\n]|\x85)+/g, " ");
    if (WORKFLOW_COMMAND.test(recent)) {
      throw new Failure(`The output has a line that Actions would run as a workflow command. ${WAY_OUT}`, EXIT.failed);
    }
    yield chunk;
  }
}

async function* forTerminal(chunks: Chunks): AsyncIterable<string> {
  const decoder = new TextDecoder();
  let held = "";
  let isLineOpen = false;
  for await (const chunk of chunks) {
    if (chunk.includes(0)) throw new Failure(`The output is binary. ${WAY_OUT}`, EXIT.failed);
    const text = held + decoder.decode(chunk, { stream: true });
    // Only the next chunk tells whether a carriage return ends a line or overwrites it.
    held = text.endsWith("\r") ? "\r" : "";
    if (text !== "") isLineOpen = !text.endsWith("\n");
    yield escapeControls(held ? text.slice(0, -1) : text);
  }
  yield escapeControls(held + decoder.decode()) + (isLineOpen ? "\n" : "");
}
