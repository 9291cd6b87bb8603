// GitHub's headers show what is left of a bucket, but not who spent the rest. So a query's price is worked out
// by the rule that GitHub publishes: one request for each time that a connection is read, and a point for each hundred.
import {
  type ArgumentNode,
  type OperationDefinitionNode,
  parse,
  type SelectionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
} from "@0no-co/graphql.web";

/** The points that GitHub charges for a request with this body. */
export function pointsOf({ query, variables, operationName }: Record<string, unknown>): number {
  try {
    return Math.max(1, Math.round(requestsOf(String(query), Object(variables), operationName) / 100));
  } catch {
    // GitHub refuses a document that is malformed, or whose fragments spread each other without end.
    return 1;
  }
}

function requestsOf(query: string, variables: Record<string, unknown>, operationName: unknown): number {
  const fragments = new Map<string, SelectionSetNode>();
  let operation: OperationDefinitionNode | undefined;
  for (const node of parse(query, { noLocation: true }).definitions) {
    if (node.kind === "FragmentDefinition") fragments.set(node.name.value, node.selectionSet);
    if (node.kind === "OperationDefinition" && (!operationName || node.name?.value === operationName)) operation = node;
  }
  const values = { ...variables };
  for (const { variable, defaultValue } of operation?.variableDefinitions ?? []) {
    values[variable.name.value] ??= defaultValue && valueFromASTUntyped(defaultValue);
  }
  const argument = (node: { arguments?: readonly ArgumentNode[] | undefined }, name: string): unknown => {
    const given = node.arguments?.find((other) => other.name.value === name);
    return given && valueFromASTUntyped(given.value, values);
  };

  const inSelection = (node: SelectionNode): number => {
    if (node.directives?.some((directive) => argument(directive, "if") === (directive.name.value === "skip"))) return 0;
    if (node.kind === "FragmentSpread") return inSet(fragments.get(node.name.value));
    const size = node.kind === "Field" ? (argument(node, "first") ?? argument(node, "last")) : undefined;
    return typeof size === "number" ? 1 + size * inSet(node.selectionSet) : inSet(node.selectionSet);
  };
  // A fragment is counted once, however often it is spread.
  const counts = new Map<SelectionSetNode | undefined, number>();
  const inSet = (set: SelectionSetNode | undefined): number => {
    const count = counts.get(set) ?? (set?.selections ?? []).reduce((sum, node) => sum + inSelection(node), 0);
    counts.set(set, count);
    return count;
  };
  return inSet(operation?.selectionSet);
}
