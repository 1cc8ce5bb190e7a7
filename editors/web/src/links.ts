// A grammar and a sentence in a link. They stand after the `#`, which no server is sent.

import { decode, encode } from "../../vscode/src/bytes";
import type { Work } from "./shelf";

/** A link that unpacks to more characters than this is refused. */
const LARGEST = 1 << 24;

export async function fragmentOf({ name, text, sentence, goal }: Work): Promise<string> {
  const json = new Blob([JSON.stringify([name, text, sentence, goal])]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  return `#${encode(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Fails if the link is damaged. */
export async function workOf(fragment: string): Promise<Work> {
  const packed = new Blob([decode(fragment.slice(1).replaceAll("-", "+").replaceAll("_", "/"))]);
  const unpacked = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = unpacked.pipeThrough(new TextDecoderStream()).getReader();
  let json = "";
  for (let part = await reader.read(); !part.done && json.length < LARGEST; part = await reader.read()) {
    json += part.value;
  }
  const [name = "shared.cg", text = "", sentence = "", goal = ""] = (JSON.parse(json) as unknown[]).map(String);
  return { name, text, sentence, goal };
}
