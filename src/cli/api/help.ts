import { columns } from "../output/layout.js";
import { fullName, type Method, methodsOf, repositoryForm, resourceNames, takesRepository } from "./methods.js";

const RESULTS: Record<Method["kind"], string> = {
  call: "the reply as JSON, if there is one",
  list: "every item, as JSON Lines",
  check: "true or false",
  text: "text",
  download: "the file",
};

export function generalHelp(): string {
  return `
Values:
  name=value       typed by the parameter; repeat it for a list
  name[key]=text   a field of an object
  name:=json       JSON as given, such as null or []
  name@=file       the contents of a file; - is stdin

Examples:
  hubwright api issues --help
  hubwright api issues.create --help
  hubwright api issues.create repo=acme/widget title=Crash labels=bug labels=p1
  hubwright api issues.list acme/widget state=open --limit 20 | jq -r .title
  hubwright api deployments.current acme/widget environment=production
  hubwright api repos/{owner}/{repo}/issues -f title=Crash

Resources:
${wrap(resourceNames().join(", "), "  ")}`;
}

export function resourceHelp(resource: string): string {
  const rows = methodsOf(resource).map((method) => `  ${fullName(method)}\n      ${method.route ?? method.summary}\n`);
  return `Usage: hubwright api ${resource}.<method> [name=value...]\n\nMethods:\n${rows.join("")}`;
}

export function methodHelp(method: Method): string {
  const usage = `Usage: hubwright api ${fullName(method)} [name=value...]\n\nPrints ${RESULTS[method.kind]}.\n\n`;
  const other = repositoryForm(method);
  return usage + (other ? `With a repository: ${describe(other)}\nWithout one: ${describe(method)}` : describe(method));
}

function describe(method: Method): string {
  const note = (name: string): string => {
    if (name === "owner" && takesRepository(method)) return "only beside a bare name in repo";
    if (name === "repo" && takesRepository(method)) return "required, as owner/name; or see --repo";
    return method.required.includes(name) ? "required" : "";
  };
  const rows = Object.entries(method.params).map(([name, types]) => [`  ${name}`, types, note(name)]);
  const lines = columns(rows).flatMap((line, at) => [line, ...allowedValues(method, Object.keys(method.params)[at])]);
  return `${[method.route ?? method.summary, ...lines].join("\n")}\n`;
}

/** A line for the parameter's own enum, and one for each among its fields. */
function allowedValues({ values = {} }: Method, parameter: string | undefined): string[] {
  return Object.entries(values).flatMap(([path, allowed]) => {
    const [name, field] = path.split(/\[|\]/);
    if (name !== parameter) return [];
    return wrap(`${field ? `${field} is one` : "one"} of: ${allowed.join(", ")}`, "      ");
  });
}

function wrap(text: string, indent: string): string {
  return text.replace(/(.{1,76})( |$)/g, `${indent}$1\n`).trimEnd();
}
