import { Client } from "hubwright";

/** The methods of `Client` that are written by hand, such as `deployments.run`. */
export function handWrittenMethods(): string[] {
  const github = new Client();
  const resources = Object.getOwnPropertyNames(Object.getPrototypeOf(Client.prototype));
  return resources.flatMap((resource) => {
    const own = Object.getPrototypeOf(Reflect.get(github, resource));
    // A resource with methods by hand extends its generated class.
    if (!Object.getPrototypeOf(own).constructor.name.endsWith("Base")) return [];
    return Object.getOwnPropertyNames(own).flatMap((name) => (name === "constructor" ? [] : `${resource}.${name}`));
  });
}
