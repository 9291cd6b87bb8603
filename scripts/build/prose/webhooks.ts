import { type Description, jsonSchemaOf } from "../../generator/description.js";
import { pascalCase } from "../../generator/names.js";
import type { Declarations } from "../declaration-index.js";
import type { Matcher } from "./match.js";

/** Matches each event's type, such as `IssuesPayload`, with the payload of each of its actions. */
export function matchWebhooks(matcher: Matcher, declarations: Declarations, description: Description): void {
  const types = declarations.all().filter(({ path }) => path.startsWith("webhooks/generated/"));
  for (const { post } of Object.values(description["x-webhooks"] ?? {})) {
    const name = `${pascalCase(post.operationId.split("/")[0] as string)}Payload`;
    const declaration = types.find((type) => type.name === name);
    const payload = jsonSchemaOf(post.requestBody);
    if (!declaration || !payload) throw new Error(`The webhook ${post.operationId} has no type ${name}, or no payload`);
    matcher.matchDeclaration(declaration, payload, description);
  }
}
