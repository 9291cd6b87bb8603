/** Names a secret as `setSecret` does. */
export type SecretRef = ({ repo: string; environment_name?: string | undefined } | { org: string }) & {
  name: string;
  /** Default: `actions`. */
  app?: "actions" | "dependabot" | "codespaces" | undefined;
};
