// Edits a JSON object as text, so that the fields which are left alone keep every digit and every escape.

/** `json` must be a valid object with no space around it. */
export function withoutFields(json: string, names: readonly string[]): string {
  const kept = membersOf(json).filter((member) => {
    const start = member.indexOf('"');
    return (
      start >= 0 && !names.includes(JSON.parse(member.slice(start, endOfString(member, start) + 1)) as string)
    );
  });
  return `{${kept.join()}}`;
}

/** Adds fields at the end of an object that has some already. */
export function withFields(json: string | Buffer, fields: object): string | Buffer {
  const rest = `,${JSON.stringify(fields).slice(1)}`;
  return typeof json === 'string'
    ? json.slice(0, -1) + rest
    : Buffer.concat([json.subarray(0, -1), Buffer.from(rest)]);
}

/** Each `"name": value`, with the space around it. */
function membersOf(json: string): string[] {
  const members: string[] = [];
  for (let at = 1, start = 1, depth = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') at = endOfString(json, at);
    else if (char === '{' || char === '[') depth++;
    else if (depth > 0) depth -= Number(char === '}' || char === ']');
    else if (char === ',' || char === '}') {
      members.push(json.slice(start, at));
      start = at + 1;
    }
  }
  return members;
}

function endOfString(json: string, open: number): number {
  let at = open + 1;
  while (json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at;
}
