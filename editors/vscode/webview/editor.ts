// The page's link to the extension.

import { useEffect, useState } from "preact/hooks";
import type { Answer, FromPage, Name, Params, SavedPage, ToPage } from "../src/messages";

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): SavedPage | undefined;
  setState(saved: SavedPage): void;
};
export const editor = acquireVsCodeApi();

/** Calls `listener` for each message, until the function that it gives is called. */
export function listen(listener: (message: ToPage) => void): () => void {
  const receive = ({ data }: MessageEvent<ToPage>) => {
    listener(data);
  };
  window.addEventListener("message", receive);
  return () => {
    window.removeEventListener("message", receive);
  };
}

let lastId = 0;

/** Has the extension do something, and gives the number of the call. */
export function send<Called extends Name>(name: Called, params: Params<Called>): number {
  editor.postMessage({ kind: "call", id: ++lastId, name, params });
  return lastId;
}

export interface Asked<Called extends Name> {
  /** The latest, which stays while the next is awaited. */
  answer: Answer<Called>;
  /** Whether it is the answer to what is asked now. */
  isCurrent: boolean;
}

/**
 * Asks whenever `params` or `revision` changes, once they have rested for `pause` milliseconds, and
 * cancels what was asked before. Without `params` nothing is asked.
 */
export function useAnswer<Called extends Name>(
  name: Called,
  params: Params<Called> | null,
  revision = 0,
  pause = 0,
): Asked<Called> {
  const question = JSON.stringify([params, revision]);
  const [last, setLast] = useState<{ question: string; answer: Answer<Called> }>();
  useEffect(() => {
    if (params === null) {
      setLast(undefined);
      return undefined;
    }
    let id: number | undefined;
    const timer = setTimeout(() => (id = send(name, params)), pause);
    const stop = listen((message) => {
      if (message.kind === "answer" && message.id === id) {
        id = undefined;
        setLast({ question, answer: message.answer as Answer<Called> });
      }
    });
    return () => {
      clearTimeout(timer);
      stop();
      if (id !== undefined) {
        editor.postMessage({ kind: "cancel", id });
      }
    };
  }, [question]);
  if (params === null) {
    return { answer: null, isCurrent: true };
  }
  return { answer: last?.answer ?? null, isCurrent: last?.question === question };
}
