// What passes between the extension and the page of the derivation panel.

/** The answer to `cgc/derivation`. */
export interface Drawing {
  sentence: string;
  status: "accepted" | "rejected" | "unknown-word" | "gave-up";
  /** In decimal, as the count can pass any number type. */
  readings: string | null;
  reading: number;
  /** Of this reading, if the sentence has weights. */
  score: string | null;
  hasNext: boolean;
  svg: string | null;
  problem: string | null;
}

/** To the page. Without a drawing, the line holds no sound test at the moment. */
export interface Shown {
  drawing: Drawing | null;
  meanings: boolean;
}

/** From the page. */
export type Wish = "ready" | "previous" | "next" | "meanings";
