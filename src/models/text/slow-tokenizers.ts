import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import type { TokenizerDefinition } from "./tokenizer";

// Older checkpoints lack tokenizer.json. These build what transformers would make of their files.

const QWEN_WORDS = String.raw`(?i:'s|'t|'re|'ve|'m|'ll|'d)|[^\r\n\p{L}\p{N}]?\p{L}+|\p{N}| ?[^\s\p{L}\p{N}]+[\r\n]*|\s*[\r\n]+|\s+(?!\S)|\s+`;

/** From Qwen's vocab.json and merges.txt. */
export function qwenDefinition(vocab: Record<string, number>, mergesText: string): TokenizerDefinition {
  const merges = mergesText.split(/\r?\n/).filter((line) => line && !line.startsWith("#version"));
  const bytes = { type: "ByteLevel", add_prefix_space: false, use_regex: false };
  const words = { type: "Split", pattern: { Regex: QWEN_WORDS }, behavior: "Isolated", invert: false };
  return {
    added_tokens: [],
    normalizer: { type: "NFC" },
    pre_tokenizer: { type: "Sequence", pretokenizers: [words, bytes] },
    model: { type: "BPE", vocab, merges },
    post_processor: null,
    decoder: bytes,
  };
}

const PIECE_KINDS = { normal: 1, unknown: 2, control: 3, userDefined: 4 };

interface Piece {
  text: string;
  score: number;
  kind: number;
}

/** From the tokenizer.model of Llama 2 and Mistral, which is SentencePiece's byte-pair encoding. */
export function sentencePieceDefinition(file: Uint8Array): TokenizerDefinition {
  const pieces = readPieces(file);
  const ids = new Map(pieces.map(({ text }, id) => [text, id]));
  // The file lists no merges: any two pieces that make a third merge, in the order of its score.
  const merges = pieces
    .filter(({ kind }) => kind === PIECE_KINDS.normal)
    .sort((a, b) => b.score - a.score)
    .flatMap(({ text }) =>
      Array.from({ length: text.length }, (_, cut) => [text.slice(0, cut), text.slice(cut)]),
    )
    .filter((halves) => halves.every((half) => ids.has(half)));
  const added_tokens = pieces.flatMap(({ text, kind }, id) => {
    const special = kind === PIECE_KINDS.unknown || kind === PIECE_KINDS.control;
    return special || kind === PIECE_KINDS.userDefined
      ? { id, content: text, special, normalized: false }
      : [];
  });
  const spaces = { type: "Replace", pattern: { String: "▁" }, content: " " };
  return {
    added_tokens,
    normalizer: {
      type: "Sequence",
      normalizers: [
        { type: "Prepend", prepend: "▁" },
        { type: "Replace", pattern: { String: " " }, content: "▁" },
      ],
    },
    pre_tokenizer: null,
    model: { type: "BPE", vocab: Object.fromEntries(ids), merges, unk_token: "<unk>", byte_fallback: true },
    post_processor: {
      type: "TemplateProcessing",
      single: [{ SpecialToken: { id: "<s>", type_id: 0 } }, { Sequence: { id: "A", type_id: 0 } }],
    },
    decoder: {
      type: "Sequence",
      decoders: [
        spaces,
        { type: "ByteFallback" },
        { type: "Fuse" },
        { type: "Strip", content: " ", start: 1, stop: 0 },
      ],
    },
  };
}

function readPieces(file: Uint8Array): Piece[] {
  const pieces: Piece[] = [];
  for (const model = new BinaryReader(file); model.pos < model.len;) {
    const [field, wireType] = model.tag();
    if (field === 1 && wireType === WireType.LengthDelimited)
      pieces.push(readPiece(new BinaryReader(model.bytes())));
    else model.skip(wireType, field);
  }
  return pieces;
}

function readPiece(reader: BinaryReader): Piece {
  const piece = { text: "", score: 0, kind: PIECE_KINDS.normal };
  while (reader.pos < reader.len) {
    const [field, wireType] = reader.tag();
    // Buffer keeps a byte-order mark, which is a piece of its own in these vocabularies.
    if (field === 1) piece.text = Buffer.from(reader.bytes()).toString();
    else if (field === 2) piece.score = reader.float();
    else if (field === 3) piece.kind = reader.int32();
    else reader.skip(wireType, field);
  }
  return piece;
}
