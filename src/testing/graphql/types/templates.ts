// The Markdown templates of issues and pull requests, read from the default branch.

import { bytesOf, walk } from "../../git/trees.js";
import type { RepoState } from "../../state/repository.js";
import type { Table } from "../fields.js";

/** The files whose paths fit, as their names and texts. */
function filesAt(repo: RepoState, pattern: RegExp): { filename: string; body: string }[] {
  const tree = repo.branch()?.tree;
  return [...(tree ? walk(tree) : [])].flatMap(([path, entry]) => {
    const bytes = pattern.test(path) && bytesOf(entry);
    return bytes ? { filename: path.replace(/.*\//, ""), body: new TextDecoder().decode(bytes) } : [];
  });
}

export const templateFields: Table<RepoState> = {
  pullRequestTemplates: (repo) => filesAt(repo, /^(\.github\/|docs\/)?pull_request_template(\/[^/]+)?\.md$/i),
  issueTemplates: (repo) =>
    filesAt(repo, /^\.github\/ISSUE_TEMPLATE\/[^/]+\.md$/i).flatMap(({ filename, body: text }) => {
      const [, head = "", body] = /^---\r?\n(.*?)\n---\s*(.*)$/s.exec(text) ?? [];
      const [name, about, title] = ["name", "about", "title"].map(
        (key) => new RegExp(`^${key}: *(["']?)(.*?)\\1\\s*$`, "m").exec(head)?.[2],
      );
      return name ? { filename, name, about, title, body } : [];
    }),
};
