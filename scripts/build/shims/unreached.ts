// Stands in for the parts of ky that the build leaves out.
export function unreached(): never {
  throw new Error("This part of ky is not in the bundle.");
}
