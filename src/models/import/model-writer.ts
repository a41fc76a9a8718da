import { createHash } from "node:crypto";
import { appendFile, openToWrite } from "../../support/disk";
import { within, type WritablePath } from "../../support/writable-path";
import type { ElementType, ExternalTensor } from "../onnx/graph";

/** Well under the 2 GB at which ONNX tools and some file systems give up. */
export const LARGEST_FILE = 1e9;
const ALIGNMENT = 64;

/** Writes the files of a model, and keeps a hash of all that went into them. */
export class ModelWriter {
  private readonly hash = createHash("sha256");
  private readonly lengths = new Map<string, number>();

  constructor(
    private readonly folder: WritablePath,
    private readonly largestFile = LARGEST_FILE,
  ) {}

  async append(file: string, content: Uint8Array | string): Promise<void> {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    this.hash.update(bytes);
    this.lengths.set(file, this.lengthOf(file) + bytes.length);
    await appendFile(within(this.folder, file), bytes);
  }

  /** Adds a tensor to the first file of `group` (group-0.bin, group-1.bin, …) that has room for it. */
  async tensor(
    group: string,
    type: ElementType,
    dims: number[],
    data: ArrayBufferView,
  ): Promise<ExternalTensor> {
    const length = data.byteLength;
    for (let index = 0; ; index++) {
      const file = `${group}-${index}.bin`;
      const used = this.lengthOf(file);
      const offset = Math.ceil(used / ALIGNMENT) * ALIGNMENT;
      if (used > 0 && offset + length > this.largestFile) continue;
      if (offset > used) await this.append(file, new Uint8Array(offset - used));
      await this.append(file, new Uint8Array(data.buffer, data.byteOffset, length));
      return { type, dims, file, offset, length };
    }
  }

  /** Waits until everything is on disk, and gives its hash. */
  async finish(): Promise<string> {
    for (const file of this.lengths.keys()) {
      const handle = await openToWrite(within(this.folder, file), "r+");
      await handle.sync().finally(() => handle.close());
    }
    return this.hash.digest("hex");
  }

  private lengthOf(file: string): number {
    return this.lengths.get(file) ?? 0;
  }
}
