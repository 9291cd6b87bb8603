/** C0, C1 and the marks that reorder text; but not a tab or a line's end. */
const UNSAFE = /(?![\t\n]|\r\n)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** Spells out what a terminal would act on, as `\u001b`. Inside JSON, that is the same value. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Actions finds `##[` anywhere in a line. Inside JSON, the result is the same value. */
export function escapeLogMarkers(text: string): string {
  return text.replaceAll("##[", "##\\u005b");
}

/** Outside text, fit to be shown as part of one line. */
export function inline(text: string): string {
  return escapeLogMarkers(escapeControls(text.replace(/[\t\r\n]+/g, " ").trim()));
}
