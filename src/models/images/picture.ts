export interface Size {
  width: number;
  height: number;
}

export interface Picture extends Size {
  /** Red, green and blue, row after row. */
  pixels: Uint8Array;
}
