import type { Method } from "../plan/methods.js";
import type { ReplyPlan } from "../plan/reply.js";
import { paramsArgument } from "./params.js";
import { docComment } from "./source.js";
import { typeOf } from "./types.js";

/** The route as GitHub's docs write it. */
export function shownRoute({ request }: Method): string {
  return request.route.replaceAll("{+", "{");
}

/** The products that have an enterprise method, such as "Cloud and Server 3.18, 3.19". */
export function productsOf({ endpoint }: Method): string {
  const { products = [] } = endpoint.spec;
  const versions = products.flatMap((product) => /^Server (.+)/.exec(product)?.[1] ?? []).sort();
  const server = versions.length > 0 && `Server ${versions.join(", ")}`;
  return [products.includes("Cloud") && "Cloud", server].filter(Boolean).join(" and ");
}

export function declareMethod(method: Method): string {
  const { name, endpoint, facts, reply, via = "connection" } = method;
  if (facts.handWritten) return "";
  const comment = docComment(
    `\`${shownRoute(method)}\`${facts.accept ? `, as \`${facts.accept}\`` : ""}`,
    endpoint.spec.products && `\nAvailable on GitHub Enterprise ${productsOf(method)}.`,
    `@see ${endpoint.spec.externalDocs.url}`,
    endpoint.spec.deprecated === true && "@deprecated",
  );
  const plain = `${name}(${paramsArgument(method)}, options?: RequestOptions): ${resultType(reply)}`;
  const body = `{\nreturn this.${via}.${reply.kind}(operations().${name}, params, options);\n}`;
  if (reply.starItem === undefined) return `${comment}${plain} ${body}`;
  return [
    `${comment}${name}(${paramsArgument(method, true)}, options: StarMediaOptions): Paginator<${typeOf(reply.starItem, "reply")}>;`,
    `${comment}${plain};`,
    `${name}(params?: unknown, options?: RequestOptions | StarMediaOptions): Paginator<unknown> ${body}`,
  ].join("\n");
}

export function resultType({ kind, body, item, items, mayBeEmpty }: ReplyPlan): string {
  switch (kind) {
    case "list":
      return `Paginator<${[item, items && body].flatMap((shape) => (shape ? [typeOf(shape, "reply")] : [])).join(", ")}>`;
    case "call":
      return `Call<${[body && typeOf(body, "reply"), (mayBeEmpty || !body) && "undefined"].filter(Boolean).join(" | ")}>`;
    case "check":
      return "Call<boolean>";
    case "text":
      return "Call<string>";
    case "download":
      return "Call<Download>";
  }
}
