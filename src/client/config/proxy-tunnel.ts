import type { Socket } from "node:net";
import { builtin } from "../../support/builtins.js";
import { toBase64, utf8 } from "../../support/bytes.js";
import { startTimeout } from "../../support/wait.js";
import { portOf } from "./proxy-rules.js";

/** Milliseconds for the proxy to open a tunnel, and for the handshake inside it. */
const CONNECT_TIMEOUT = 10_000;

/** A socket to `target` through a `CONNECT` tunnel, so the proxy sees the host's name and no token. */
export function tunnel(proxy: URL, target: URL): Promise<Socket> {
  const path = `${target.hostname}:${portOf(target)}`;
  const bare = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, "");
  return new Promise((resolve, reject) => {
    const headers: Record<string, string> = { host: path };
    if (proxy.username || proxy.password) {
      const login = builtin("node:querystring")?.unescape(`${proxy.username}:${proxy.password}`) ?? "";
      headers["proxy-authorization"] = `Basic ${toBase64(utf8(login))}`;
    }
    const { request } = builtin(proxy.protocol === "https:" ? "node:https" : "node:http") as typeof import("node:http");
    const options = { host: bare(proxy), port: portOf(proxy), method: "CONNECT", path, headers, agent: false };
    // Without a name of its own, a TLS proxy would be checked against the target's.
    const opening = request({ ...options, servername: serverName(bare(proxy)) } as typeof options);
    let socket: { destroy(): unknown } = opening;
    const stopTimer = startTimeout(CONNECT_TIMEOUT, () => fail(new Error(`no answer in ${CONNECT_TIMEOUT} ms`)));
    const fail = ({ message, code }: NodeJS.ErrnoException): void => {
      stopTimer();
      socket.destroy();
      // `syscall` tells the retry policy that nothing was sent.
      reject(Object.assign(new Error(`through the proxy ${proxy.host}: ${message}`), { code, syscall: "connect" }));
    };
    const succeed = (open: Socket): void => {
      stopTimer();
      resolve(open.off("error", fail).setNoDelay());
    };
    opening.on("error", fail).on("connect", ({ statusCode = 0 }, plain: Socket) => {
      socket = plain;
      const advice = statusCode === 407 ? ". Check the user and password in its URL" : "";
      if (statusCode >= 300) return fail(new Error(`it refused a tunnel to ${path} with ${statusCode}${advice}`));
      if (target.protocol === "http:") return succeed(plain);
      const host = bare(target);
      const { connect } = builtin("node:tls") as typeof import("node:tls");
      const secure = connect({ socket: plain, host, servername: serverName(host) }, () => succeed(secure));
      socket = secure.on("error", fail);
    });
    opening.end();
  });
}

/** TLS lets a client send a host's name, but not an address. */
function serverName(host: string): string {
  return /^[\d.]+$|:/.test(host) ? "" : host;
}
