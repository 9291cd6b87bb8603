import { parseUrl } from "../../support/url.js";

/** The environment's proxy variables. */
export interface ProxyVariables {
  https_proxy: string | undefined;
  http_proxy: string | undefined;
  no_proxy: string | undefined;
}

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

/** The proxy for `target`, if any. `onUnusable` gets the name of a variable that holds another kind, such as SOCKS. */
export function proxyFor(target: URL, variables: ProxyVariables, onUnusable: (name: string) => void): URL | undefined {
  const name = target.protocol === "https:" ? "https_proxy" : "http_proxy";
  const value = variables[name];
  const rules = variables.no_proxy?.toLowerCase().split(/[\s,]+/) ?? [];
  if (!value || LOOPBACK.test(target.hostname) || rules.some((rule) => exempts(rule, target))) return undefined;
  const proxy = parseUrl(value.includes("://") ? value : `http://${value}`);
  if (proxy?.protocol === "http:" || proxy?.protocol === "https:") return proxy;
  onUnusable(name);
  return undefined;
}

export function portOf({ port, protocol }: URL): string {
  return port || (protocol === "https:" ? "443" : "80");
}

/** Whether one entry of `no_proxy` names the target: `*`, a domain with its subdomains, an address or an IPv4 range. */
function exempts(rule: string, target: URL): boolean {
  const host = target.hostname.replace(/\.$/, "");
  const [, range, bits] = /^([\d.]+)\/(\d+)$/.exec(rule) ?? [];
  if (range) {
    const network = (address: string): number =>
      Math.floor(address.split(".").reduce((sum, part) => sum * 256 + Number(part), 0) / 2 ** (32 - Number(bits)));
    return network(range) === network(host);
  }
  const domain = rule.replace(/^\*?\./, "");
  const names = [host, `${host}:${portOf(target)}`];
  return rule === "*" || `[${rule}]` === host || names.some((name) => name === domain || name.endsWith(`.${domain}`));
}
