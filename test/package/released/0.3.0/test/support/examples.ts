// Stands in for the release's helper, which read GitHub's description. The examples' test asks it for one reply.
const owner = { name: "Acme", slug: "acme", id: 1, node_id: "E_1", html_url: "https://github.com/enterprises/acme" };
const times = { created_at: "2024-01-01T00:00:00Z", updated_at: "2024-01-01T00:00:00Z" };

const REPLIES: Record<string, object> = {
  "apps/get-authenticated": {
    id: 7,
    node_id: "A_7",
    name: "Greeter",
    description: "",
    owner: { ...owner, ...times, avatar_url: "https://github.com/acme.png" },
    external_url: "https://example.com",
    html_url: "https://github.com/apps/greeter",
    permissions: { issues: "write" },
    events: ["issues"],
    ...times,
  },
};

export const example = (operationId: string, fields: object) => ({ ...REPLIES[operationId], ...fields });
