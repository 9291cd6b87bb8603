// Node's `fetch` ignores the proxy variables, but takes a dispatcher.
import type { Logger } from "../contracts/hooks.js";
import type { Fetch } from "../contracts/options.js";
import { Reporter } from "../observers/reporter.js";
import { TunnelDispatcher } from "./proxy-dispatcher.js";
import { type ProxyVariables, proxyFor } from "./proxy-rules.js";

/** The global `fetch`, through the proxy that `variables` name for each URL. */
export function proxyFetch(variables: ProxyVariables, logger: Logger = console): Fetch {
  const reporter = new Reporter({}, logger);
  const dispatchers = new Map<string, TunnelDispatcher>();
  return async (url, init) => {
    if (isRoutedByProgram()) return fetch(url, init);
    const target = new URL(url);
    const proxy = proxyFor(target, variables, (name) => {
      // The value is not shown, since it may hold a password.
      if (reporter.isNew(name))
        reporter.log("warn", () => `${name} is not an http or https URL, so requests go direct`);
    });
    if (!proxy) return fetch(url, init);
    const dispatcher = dispatchers.get(target.origin) ?? new TunnelDispatcher(proxy, new URL(target.origin));
    dispatchers.set(target.origin, dispatcher);
    return fetch(url, { ...init, dispatcher } as RequestInit);
  };
}

/**
 * Whether the program has set a global dispatcher with a proxy or mocks of its own. undici offers no way to ask.
 * It keeps such settings under symbols that say so, which outlast a subclass and a minifier.
 */
function isRoutedByProgram(): boolean {
  const symbolsOf = (holder: unknown, pattern: RegExp): symbol[] =>
    Object.getOwnPropertySymbols(Object(holder)).filter(({ description = "" }) => pattern.test(description));
  // From its version 8, in Node 26, `fetch` no longer reads the dispatcher that an older undici has set.
  const inUse =
    Number.parseInt(process.versions.undici ?? "", 10) >= 8 ? /globalDispatcher\.(?!1$)/ : /globalDispatcher/;
  return symbolsOf(globalThis, inUse).some((key) => symbolsOf(Reflect.get(globalThis, key), /proxy|mock/).length > 0);
}
