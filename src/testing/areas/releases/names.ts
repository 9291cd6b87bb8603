// How GitHub stores an asset's name, by its users' reports. The client has a guess of its own, which this must test.

const LETTERS: Record<string, string> = {
  æ: "ae",
  đ: "d",
  ð: "d",
  ħ: "h",
  ı: "i",
  ĳ: "ij",
  ĸ: "k",
  ŀ: "l",
  ł: "l",
  ŋ: "ng",
  ø: "o",
  œ: "oe",
  ß: "ss",
  þ: "th",
  ŧ: "t",
  "×": "x",
};

function inAscii(character: string): string {
  const small = character.toLowerCase();
  const spelling = LETTERS[small];
  if (spelling) return small === character ? spelling : spelling.toUpperCase();
  return character.normalize("NFD").replace(/\p{M}/gu, "");
}

/** Latin letters lose their marks, and each run of other characters becomes one dot between two parts. */
export function rewrittenName(name: string): string {
  const parts = Array.from(name, inAscii)
    .join("")
    .split(/[^A-Za-z0-9_+@-]+/);
  const kept = parts.filter(Boolean);
  const isBareExtension = parts[0] === "" && kept.length === 1;
  return (isBareExtension ? ["default", ...kept] : kept).join(".");
}
