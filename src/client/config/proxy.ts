// Node's `fetch` ignores the proxy variables. It does take an agent, but only one of its own version of undici,
// so the agent is made from Node's own class, and only the tunnel is opened here.
import type { Socket } from "node:net";
import { builtin } from "../../support/builtins.js";
import { toBase64, utf8 } from "../../support/bytes.js";
import type { Fetch } from "../contracts/options.js";
import { type ProxyVariables, portOf, proxyFor } from "./proxy-rules.js";

type Connect = (
  target: { protocol: string; host: string },
  done: (error: Error | null, socket?: Socket) => void,
) => void;
type AgentClass = new (options: { connect: Connect }) => object;

/** Milliseconds for the proxy to open a tunnel, and for the handshake inside it. */
const CONNECT_TIMEOUT = 10_000;

/** The global `fetch`, through the proxy that `variables` name for each URL. */
export function proxyFetch(variables: ProxyVariables): Fetch {
  const agents = new Map<string, object>();
  return async (url, init) => {
    const proxy = proxyFor(new URL(url), variables);
    const Agent = proxy && agentClass();
    if (!proxy || !Agent) return fetch(url, init);
    const connect: Connect = ({ protocol, host }, done) =>
      tunnel(proxy, new URL(`${protocol}//${host}`)).then((socket) => done(null, socket), done);
    const dispatcher = agents.get(proxy.href) ?? new Agent({ connect });
    agents.set(proxy.href, dispatcher);
    return fetch(url, { ...init, dispatcher } as RequestInit);
  };
}

/** The class of the global agent. There is none if the program has set an agent that routes requests itself. */
function agentClass(): AgentClass | undefined {
  const agents = Object.getOwnPropertySymbols(globalThis)
    .filter(({ description }) => description?.includes("globalDispatcher"))
    .map((symbol) => Reflect.get(globalThis, symbol)?.constructor);
  // A minifier may have renamed a bundled copy of the class, so the others are told by their names.
  return agents.some((Class) => /Proxy|Mock|Retry/.test(Class?.name))
    ? undefined
    : agents.find((Class) => !/Wrapper/.test(Class?.name));
}

/** A socket to `target` through a `CONNECT` tunnel, so the proxy sees the host's name and no token. */
function tunnel(proxy: URL, target: URL): Promise<Socket> {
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
    const timer = setTimeout(() => fail(new Error(`no answer in ${CONNECT_TIMEOUT} ms`)), CONNECT_TIMEOUT).unref();
    const fail = ({ message, code }: NodeJS.ErrnoException): void => {
      clearTimeout(timer);
      socket.destroy();
      // `syscall` tells the retry policy that nothing was sent.
      reject(Object.assign(new Error(`through the proxy ${proxy.host}: ${message}`), { code, syscall: "connect" }));
    };
    const succeed = (open: Socket): void => {
      clearTimeout(timer);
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
