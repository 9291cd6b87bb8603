import type { ResponseInfo } from "../../client/contracts/results.js";

/** The name to save a download under if it is a bare file, and `undefined` if it is a zip to unpack. */
export function bareFileName({ headers, url }: ResponseInfo, artifactName: string): string | undefined {
  const type = headers.get("content-type")?.split(";")[0]?.trim().toLowerCase() ?? "";
  if (/^(application\/)?(x-)?zip(-compressed)?$/.test(type)) return undefined;
  const name = attachmentName(headers.get("content-disposition") ?? "");
  // Storage that knows no type still shows GitHub's wrapping, as a ".zip" that the artifact's own name lacks.
  const isWrapped = name === undefined ? url.split("?")[0]?.endsWith(".zip") : name === `${artifactName}.zip`;
  return isWrapped && /^$|\/octet-stream$/.test(type) ? undefined : (name ?? artifactName);
}

function attachmentName(disposition: string): string | undefined {
  const encoded = /\bfilename\*=utf-8'[^']*'([^;\s]+)/i.exec(disposition)?.[1];
  try {
    if (encoded) return decodeURIComponent(encoded);
  } catch {
    // The plain form below is the fallback.
  }
  const [, quoted, token] = /\bfilename=(?:"((?:[^"\\]|\\.)+)"|([^";\s]+))/i.exec(disposition) ?? [];
  const name = quoted?.replace(/\\(["\\])/g, "$1") ?? token;
  // The encoding of other characters in a header is unknown, so there the artifact's name is better.
  return name !== undefined && /^[ -~]+$/.test(name) ? name : undefined;
}
