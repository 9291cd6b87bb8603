import { createHash } from "node:crypto";

export interface Answer {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export function label(name: string) {
  const url = `https://api.github.com/labels/${name}`;
  return { id: 1, node_id: `L_${name}`, url, name, description: null, color: "ededed", default: false };
}

/** The soak's GitHub when nothing goes wrong: lists of labels that only grow, and a count of each write. */
export class Ledger {
  /** How many times each call's write has been carried out. */
  readonly applied = new Map<string, number>();
  readonly #lists = new Map<string, string[]>();

  /** A repository named `r7` starts with 3 × 7 labels. */
  labelsOf(repo: string): string[] {
    const list = this.#lists.get(repo) ?? Array.from({ length: 3 * Number(repo.split("/r")[1]) }, (_, n) => `old-${n}`);
    this.#lists.set(repo, list);
    return list;
  }

  answer(call: string, method: string, url: URL, body: string): Answer {
    const [, repo = "", name] = /^\/repos\/([^/]+\/[^/]+)\/(?:labels\/(.+))?/.exec(url.pathname) ?? [];
    if (method === "GET") return withEtag(name ? { status: 200, body: label(name) } : this.#page(repo, url));

    const count = (this.applied.get(call) ?? 0) + 1;
    this.applied.set(call, count);
    if (method === "PUT") return { status: 204 };
    if (method === "DELETE") return count === 1 ? { status: 204 } : { status: 404, body: { message: "Not Found" } };
    if (name) return { status: 200, body: label(name) };
    const created = JSON.parse(body).name;
    this.labelsOf(repo).push(created);
    return { status: 201, body: label(created) };
  }

  #page(repo: string, url: URL): Answer {
    const list = this.labelsOf(repo);
    const size = Number(url.searchParams.get("per_page"));
    const page = Number(url.searchParams.get("page") ?? 1);
    const last = Math.ceil(list.length / size);
    const to = (number: number, rel: string) =>
      `<${url.origin}${url.pathname}?per_page=${size}&page=${number}>; rel="${rel}"`;
    const headers = page < last ? { link: `${to(page + 1, "next")}, ${to(last, "last")}` } : {};
    return { status: 200, body: list.slice((page - 1) * size, page * size).map(label), headers };
  }
}

/** As on GitHub, the ETag follows from the body and not from the links. */
function withEtag(answer: Answer): Answer {
  const etag = `W/"${createHash("sha1").update(JSON.stringify(answer.body)).digest("hex")}"`;
  return { ...answer, headers: { ...answer.headers, etag } };
}
